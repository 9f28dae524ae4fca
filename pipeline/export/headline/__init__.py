"""A design's main figures in words and in the spec's units, for the terminal and the report."""

from collections.abc import Iterator

from pipeline.export.headline.drive import drive_facts
from pipeline.export.headline.fact import FIGURE_DIGITS, Design, Fact, input_unit, notation_of
from pipeline.export.notation import Notation, amount_unit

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


def error_text(linkage: Design, notation: Notation) -> str:
    """The largest structural error of a design, an alternative or a type; "" if it has none."""
    error = linkage.get("error")
    if not error:
        return ""
    text = notation.quantity(error["largest"], error["unit"])
    if "largest_angle" in error:
        text += f" and {notation.quantity(error['largest_angle'], 'deg')}"
    return text


def as_built_text(linkage: Design, notation: Notation) -> str:
    """The same for the structural and the mechanical error together."""
    error = linkage.get("error")
    if not error or linkage.get("as_built_error") is None:
        return ""
    return notation.quantity(linkage["as_built_error"], error["unit"])


def verdict(design: Design) -> str:
    """The status, with the error that comes with it and the stages that it covers."""
    if design["status"] != "ok":
        return str(design["status"])
    notation = notation_of(design)
    errors = []
    as_built = as_built_text(design, notation)
    if as_built:
        estimated = "" if "mechanical_error" in design else "about "
        errors.append(f"{estimated}{as_built} as built")
    if design["error"] and design["error"]["largest"] > NEGLIGIBLE_ERROR:
        errors.append(f"{error_text(design, notation)} as drawn")
    text = "ok"
    if errors:
        text += f", with a largest error of {', '.join(errors)}"
    if design["stage"] in COVERED:
        text += f" (this covers {COVERED[design['stage']]})"
    return text


def facts(design: Design) -> list[Fact]:
    """What stands under the verdict, a line each."""
    found = [Fact("read", reading) for reading in design.get("readings", ())]
    if not design["mechanism"]:
        return found
    notation = notation_of(design)
    for section in (_linkage, _structural_error, _motion, _machine, drive_facts, _strength):
        found += section(design, notation)
    return found + [_type(entry, notation) for entry in design.get("types", ())]


def _type(entry: Design, notation: Notation) -> Fact:
    """One of the types of linkage that were compared."""
    as_built = as_built_text(entry, notation)
    aside = f" (about {as_built} as built)" if as_built else ""
    return Fact(entry["mechanism"], entry["verdict"] + aside)


def _linkage(design: Design, notation: Notation) -> Iterator[Fact]:
    kinds = (design["method"], design["grashof"], f"mobility {design['mobility']}")
    yield Fact("method", ", ".join(kind for kind in kinds if kind))
    start, end = design["mechanism"]["sweep"]
    if start != end:
        yield Fact("sweep", f"{notation.span(start, end, input_unit(design))} from the drawn pose")
    if design["transmission"] is None:
        return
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
    if "stray" in error:
        stray = notation.quantity(error["stray"], "mm")
        yield Fact("stray", f"{stray} at most from the line through the points")


def _motion(design: Design, notation: Notation) -> Iterator[Fact]:
    figures = design["figures"]
    output_unit = amount_unit("stroke" in figures)
    units = FIGURE_UNITS | {"band": output_unit, "travel": output_unit}
    phrases = []
    for key, value in figures.items():
        if key in units and value is not None:
            name = key.removesuffix("_percent").replace("_", " ")
            phrases.append(f"{name} {notation.quantity(value, units[key], FIGURE_DIGITS)}")
    if phrases:
        yield Fact("motion", ", ".join(phrases))
    is_the_input = design["mechanism"]["output"] in (None, design["mechanism"]["input"])
    if "velocity_ratio" in figures and ("actuator" in design or not is_the_input):
        ratio = _velocity_ratio(
            figures["velocity_ratio"], output_unit, input_unit(design), notation
        )
        yield Fact("velocity ratio", ratio)
    if "tracer_extent" in figures:
        extent = figures["tracer_extent"]
        width, height = (notation.quantity(side, "mm", FIGURE_DIGITS) for side in extent)
        yield Fact("tracer's path", f"{width} wide and {height} high")


def _velocity_ratio(ends: list[float], output_unit: str, per_unit: str, notation: Notation) -> str:
    """The output's travel for each unit of the input's."""
    least, most = (end * notation.size(per_unit) / notation.size(output_unit) for end in ends)
    text = notation.span(least, most, "")
    if output_unit == per_unit:
        return text
    return f"{text} {notation.name(output_unit)}/{notation.name(per_unit)}"


def _machine(design: Design, notation: Notation) -> Iterator[Fact]:
    if "mechanical_error" in design:
        error = design["mechanical_error"]
        worst = notation.quantity(error["worst_case"], error["unit"])
        likely = notation.quantity(error["statistical"], error["unit"])
        yield Fact("mechanical error", f"{worst} at worst, {likely} at 3σ")
    if "clearance" in design:
        clearance = design["clearance"]
        gap = notation.quantity(clearance["least"], "mm")
        parts = " and ".join(clearance["titles"])
        at = notation.quantity(clearance["at"], input_unit(design))
        yield Fact("least clearance", f"{gap} between {parts}, at {at}")
    if "build" in design:
        yield Fact("stack", _stack(design["build"], input_unit(design), notation))


def _stack(build: Design, travel_unit: str, notation: Notation) -> str:
    layers = len(set(build["layers"].values()))
    pin = notation.quantity(build["pin"], "mm")
    width = notation.quantity(build["width"], "mm")
    thickness = notation.quantity(build["thickness"], "mm")
    mass = notation.quantity(build["mass"], "kg", 3)
    stack = "1 layer" if layers == 1 else f"{layers} layers"
    text = f"{stack}, {pin} {build['joints']}, {width} × {thickness} links, {mass}"
    if build["stops"]:
        first, second = (notation.quantity(at, travel_unit) for at in build["stops"])
        text += f"; end stops at {first} and {second}"
    return text


def _strength(design: Design, notation: Notation) -> Iterator[Fact]:
    factors = design.get("loads", {}).get("safety_factors")
    if factors and factors[0]["factor"] is not None:
        weakest = factors[0]
        factor = notation.quantity(weakest["factor"], "", 3)
        yield Fact("safety factor", f"{factor} at least ({weakest['title']}, {weakest['mode']})")
