"""What it takes to move a linkage, and what to order for that, in words."""

from collections.abc import Iterator

from pipeline.export.headline.fact import FIGURE_DIGITS, Design, Fact
from pipeline.export.notation import Notation

SAME_FORCE = 1e-6  # N


def drive_facts(design: Design, notation: Notation) -> Iterator[Fact]:
    if "pair" in design:
        apart = notation.quantity(design["pair"], "mm")
        shares = "forces are each side's, but the hand's is the whole"
        yield Fact("pair", f"two mirrored linkages, {apart} apart; {shares}")
    yield from strut_facts(design, notation)
    if "loads" in design:
        loads = design["loads"]
        if "hand_force" in loads:
            yield Fact("hand force", _hand_force(loads, notation))
        else:
            yield _effort(design, notation)
    if "motor" in design:
        yield Fact("motor", _motor(design["motor"], notation))


def strut_facts(linkage: Design, notation: Notation) -> Iterator[Fact]:
    """The actuator and the springs of a design or of an alternative."""
    if "actuator" in linkage:
        actuator = linkage["actuator"]
        text = _lengths(actuator, notation)
        if actuator["force"] is not None:
            text += f", peak force {notation.quantity(actuator['force'], 'N', FIGURE_DIGITS)}"
        yield Fact("actuator", f"{text}; {_eyes(actuator, notation)}")
        if "order" in actuator:
            yield Fact("to order", actuator["order"])
    for spring in linkage.get("springs", ()):
        used = notation.span(spring["length"][0], spring["length"][1], "mm", FIGURE_DIGITS)
        text = f"{_spring_force(spring, notation)}; {used} long over the sweep"
        yield Fact(f"{spring['kind']} spring", f"{text}; {_eyes(spring, notation)}")
        if "order" in spring:
            yield Fact("to order", spring["order"])


def _lengths(strut: Design, notation: Notation) -> str:
    closed, opened = (notation.quantity(end, "mm", FIGURE_DIGITS) for end in strut["length"])
    stroke = notation.quantity(strut["stroke"], "mm", FIGURE_DIGITS)
    return f"{closed} closed and {opened} open, stroke {stroke}"


def _eyes(strut: Design, notation: Notation) -> str:
    eyes = [
        f"({notation.length(x)}, {notation.length(y)}) on {link}"
        for (x, y), link in zip(strut["eyes"], strut["links"], strict=True)
    ]
    return f"eyes at {' and '.join(eyes)}"


def _spring_force(spring: Design, notation: Notation) -> str:
    force = notation.quantity(spring["force"], "N")
    if spring["kind"] == "gas":
        return f"{force} when extended, progression {spring['progression']:.3g}"
    rate = notation.quantity(spring["rate"] * notation.size("mm"), "N")
    free = notation.quantity(spring["free"], "mm", FIGURE_DIGITS)
    return f"{rate}/{notation.name('mm')}, {free} free, {force} at most"


def _effort(design: Design, notation: Notation) -> Fact:
    loads = design["loads"]
    name = "force" if "force" in loads else "torque"
    unit = "N" if "force" in loads else "N m"
    if "actuator" in design:
        return Fact("actuator force", _start_and_end(loads["force"], notation) + _power(loads))
    peak = notation.quantity(loads[f"peak_{name}"], unit)
    rms = notation.quantity(loads[f"rms_{name}"], unit)
    return Fact(f"input {name}", f"{peak} peak, {rms} rms{_power(loads)}")


def _power(loads: Design) -> str:
    return "" if loads["peak_power"] is None else f"; {loads['peak_power']:.3g} W peak"


def _start_and_end(forces: list[float], notation: Notation) -> str:
    """Over the stroke out. A force is negative where it is a pull, or holds the linkage back."""
    start = notation.quantity(forces[0], "N")
    end = notation.quantity(forces[-1], "N")
    peak = notation.quantity(max(forces, key=abs), "N")
    return f"{start} at the start, {peak} at most and {end} at the end"


def _hand_force(loads: Design, notation: Notation) -> str:
    out = loads["hand_force"]
    back = loads.get("return_hand_force", out)
    text = _start_and_end(out, notation)
    forces = list(out)
    if any(abs(there - home) > SAME_FORCE for there, home in zip(out, back, strict=True)):
        homeward = [-force for force in reversed(back)]
        text += f"; on the way back, {_start_and_end(homeward, notation)}"
        forces += homeward
    if min(forces) < -SAME_FORCE:
        text += " (a negative force holds it back)"
    return text


def _motor(motor: Design, notation: Notation) -> str:
    frame = motor["frame"].upper().replace("NEMA", "NEMA ")
    if motor["torque"] is None:
        return f"{frame}; state [load] and drive.rpm for the torque to ask of it"
    text = f"{frame}; ask for {notation.quantity(motor['torque'], 'N m', 3)}"
    if motor["rpm"] is None:
        return f"{text}, and state drive.rpm for its speed"
    return f"{text} at {notation.quantity(motor['rpm'], 'rpm')}"
