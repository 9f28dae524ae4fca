"""A design's main figures in words and in the spec's units, for the terminal and the report."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pipeline.export.notation import Notation, amount_unit
from pipeline.spec.model import Units

Design = Mapping[str, Any]  # design.json, or a part of it

NEGLIGIBLE_ERROR = 1e-6  # mm or degrees
COVERED = {
    "synthesis": "the linkage and its motion only; nothing has been built or checked for clearance",
    "checks": "motion, stack, clearance, tolerances and loads; no shop files were written",
}
FIGURE_UNITS = {
    "swing": "deg",
    "stroke": "mm",
    "time_ratio": "",
    "dwell": "deg",
    "span": "deg",
    "speed_error_percent": "%",
}


class Fact(NamedTuple):
    name: str
    text: str


def notation_of(design: Design) -> Notation:
    return Notation(Units(design["spec_units"]))


def input_unit(design: Design) -> str:
    """The unit of `sweep` and of every `at`."""
    mechanism = design["mechanism"]
    return amount_unit(mechanism["input"] in mechanism["sliders"])


def error_text(linkage: Design, notation: Notation) -> str:
    """The largest structural error of a design, an alternative or a type; "" if it has none."""
    error = linkage.get("error")
    if not error:
        return ""
    text = notation.quantity(error["largest"], error["unit"])
    if "largest_angle" in error:
        text += f" and {notation.quantity(error['largest_angle'], 'deg')}"
    return text


def verdict(design: Design) -> str:
    """The status, with the error that comes with it and the stages that it covers."""
    if design["status"] != "ok":
        return str(design["status"])
    text = "ok"
    error = design.get("error")
    if error and error["largest"] > NEGLIGIBLE_ERROR:
        text += f", with a largest error of {error_text(design, notation_of(design))}"
    if design["stage"] in COVERED:
        text += f" (this covers {COVERED[design['stage']]})"
    return text


def facts(design: Design) -> list[Fact]:
    """What stands under the verdict, a line each."""
    if not design["mechanism"]:
        return []
    notation = notation_of(design)
    sections = (_linkage, _structural_error, _motion, _machine, _loads)
    found = [fact for section in sections for fact in section(design, notation)]
    types = [Fact(entry["mechanism"], entry["verdict"]) for entry in design.get("types", ())]
    return found + types


def _linkage(design: Design, notation: Notation) -> Iterator[Fact]:
    kinds = (design["method"], design["grashof"], f"mobility {design['mobility']}")
    yield Fact("method", ", ".join(kind for kind in kinds if kind))
    if design["transmission"] is None:
        return
    start, end = (notation.quantity(at, input_unit(design)) for at in design["mechanism"]["sweep"])
    yield Fact("sweep", f"{start} to {end} from the drawn pose")
    ratio = f"link ratio {design['link_ratio']:.3g}"
    yield Fact("transmission", f"{design['transmission']:.2f}° at least; {ratio}")


def _structural_error(design: Design, notation: Notation) -> Iterator[Fact]:
    error = design["error"]
    if not error:
        return
    text = f"{error_text(design, notation)} at most"
    if "largest_y" in error:
        text += f", or {error['largest_y']:.4g} in y"
    if "sum_of_squares" in error and "largest_angle" not in error:
        squares = round(error["sum_of_squares"] / notation.size("mm") ** 2, 12)
        text += f"; sum of squares {squares:.5g} {notation.name('mm')}²"
    yield Fact("structural error", text)


def _motion(design: Design, notation: Notation) -> Iterator[Fact]:
    figures = design["figures"]
    units = FIGURE_UNITS | {"band": amount_unit("stroke" in figures)}
    phrases = []
    for key, value in figures.items():
        if key in units:
            name = key.removesuffix("_percent").replace("_", " ")
            phrases.append(f"{name} {notation.quantity(value, units[key])}")
    if phrases:
        yield Fact("motion", ", ".join(phrases))


def _machine(design: Design, notation: Notation) -> Iterator[Fact]:
    if "mechanical_error" in design:
        error = design["mechanical_error"]
        worst = notation.quantity(error["worst_case"], error["unit"])
        likely = notation.quantity(error["statistical"], error["unit"])
        yield Fact("mechanical error", f"{worst} at worst, {likely} at 3σ")
    if "clearance" in design:
        clearance = design["clearance"]
        gap = notation.quantity(clearance["least"], "mm")
        parts = " and ".join(clearance["parts"])
        at = notation.quantity(clearance["at"], input_unit(design))
        yield Fact("least clearance", f"{gap} between {parts}, at {at}")
    if "build" in design:
        yield Fact("stack", _stack(design["build"], input_unit(design), notation))


def _stack(build: Design, travel_unit: str, notation: Notation) -> str:
    layers = len(set(build["layers"].values()))
    pin = notation.quantity(build["pin"], "mm")
    width = notation.quantity(build["width"], "mm")
    thickness = notation.quantity(build["thickness"], "mm")
    text = f"{layers} layers, {pin} pins, {width} × {thickness} links, {build['mass']:.2f} kg"
    if build["stops"]:
        first, second = (notation.quantity(at, travel_unit) for at in build["stops"])
        text += f"; end stops at {first} and {second}"
    return text


def _loads(design: Design, notation: Notation) -> Iterator[Fact]:
    if "loads" not in design:
        return
    loads = design["loads"]
    name = "force" if "force" in loads else "torque"
    unit = "N" if "force" in loads else "N m"
    peak = notation.quantity(loads[f"peak_{name}"], unit)
    rms = notation.quantity(loads[f"rms_{name}"], unit)
    text = f"{peak} peak, {rms} rms"
    if loads["peak_power"] is not None:
        text += f"; {loads['peak_power']:.3g} W peak"
    yield Fact(f"input {name}", text)
    if loads["safety_factors"]:
        weakest = loads["safety_factors"][0]
        where = f"{weakest['part']}, {weakest['mode']}"
        yield Fact("safety factor", f"{weakest['factor']:.3g} at least ({where})")
