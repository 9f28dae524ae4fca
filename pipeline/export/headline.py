"""A design's main figures in words and in the spec's own units, for the terminal and the report alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from pipeline.spec.model import Units

COVERED = {
    "synthesis": "the linkage and its motion only; nothing has been built or checked for clearance",
    "checks": "motion, stack, clearance, tolerances and loads; no shop files were written",
}
FIGURES = {
    "swing": "deg",
    "stroke": "mm",
    "time_ratio": "",
    "dwell": "deg",
    "span": "deg",
    "speed_error_percent": "%",
}


def quantity(value: float, unit: str, units: Units, digits: int = 4) -> str:
    """A figure of design.json in the spec's units. Rounding noise shows as 0."""
    scale, name = {
        "mm": (units.mm, f" {units}"),
        "deg": (1.0, "°"),
        "N": (units.newtons, " lbf" if units is Units.INCH else " N"),
        "N m": (units.newton_mm / 1000, " lbf in" if units is Units.INCH else " N m"),
    }.get(unit, (1.0, f" {unit}".rstrip()))
    return f"{round(value / scale, 8) + 0.0:.{digits}g}{name}"


def length_text(length: float, units: Units) -> str:
    return f"{length / units.mm:.{4 if units is Units.INCH else 3}f}"


def error_text(design: Mapping[str, Any], units: Units) -> str:
    if not (error := design.get("error")):
        return ""
    text = quantity(error["largest"], error["unit"], units)
    if "largest_angle" in error:
        text += f" and {quantity(error['largest_angle'], 'deg', units)}"
    return text


def verdict(design: Mapping[str, Any]) -> str:
    units, text = Units(design["spec_units"]), design["status"]
    if text == "ok" and design.get("error") and design["error"]["largest"] > 1e-6:
        text += f", with a largest error of {error_text(design, units)}"
    if design["status"] == "ok" and design["stage"] in COVERED:
        text += f" (this covers {COVERED[design['stage']]})"
    return str(text)


def facts(design: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    units = Units(design["spec_units"])
    if not (mechanism := design["mechanism"]):
        return
    travel = "mm" if mechanism["input"] in mechanism["sliders"] else "deg"

    def show(value: float, unit: str) -> str:
        return quantity(value, unit, units)

    yield (
        "method",
        ", ".join(
            filter(None, (design["method"], design["grashof"], f"mobility {design['mobility']}"))
        ),
    )
    if design["transmission"] is not None:
        yield (
            "sweep",
            " to ".join(show(end, travel) for end in mechanism["sweep"]) + " from the drawn pose",
        )
        yield (
            "transmission",
            f"{design['transmission']:.2f}° at least; link ratio {design['link_ratio']:.3g}",
        )
    if error := design["error"]:
        more = f", or {error['largest_y']:.4g} in y" if "largest_y" in error else ""
        if "sum_of_squares" in error and "largest_angle" not in error:
            more = (
                f"; sum of squares {round(error['sum_of_squares'] / units.mm**2, 12):.5g} {units}²"
            )
        yield "structural error", f"{error_text(design, units)} at most{more}"
    shown = FIGURES | {"band": "mm" if "stroke" in design["figures"] else "deg"}
    if found := [
        f"{k.removesuffix('_percent').replace('_', ' ')} {show(v, shown[k])}"
        for k, v in design["figures"].items()
        if k in shown
    ]:
        yield "motion", ", ".join(found)
    if error := design.get("mechanical_error"):
        worst, likely = (show(error[key], error["unit"]) for key in ("worst_case", "statistical"))
        yield "mechanical error", f"{worst} at worst, {likely} at 3σ"
    if gap := design.get("clearance"):
        yield (
            "least clearance",
            f"{show(gap['least'], 'mm')} between {' and '.join(gap['parts'])}, at {show(gap['at'], travel)}",
        )
    if build := design.get("build"):
        sizes = f"{show(build['pin'], 'mm')} pins, {show(build['width'], 'mm')} × {show(build['thickness'], 'mm')} links"
        stops = (
            "; end stops at " + " and ".join(show(end, travel) for end in build["stops"])
            if build["stops"]
            else ""
        )
        yield (
            "stack",
            f"{len(set(build['layers'].values()))} layers, {sizes}, {build['mass']:.2f} kg{stops}",
        )
    if loads := design.get("loads"):
        name, unit = ("force", "N") if travel == "mm" else ("torque", "N m")
        power = "" if loads["peak_power"] is None else f"; {loads['peak_power']:.3g} W peak"
        yield (
            f"input {name}",
            f"{show(loads[f'peak_{name}'], unit)} peak, {show(loads[f'rms_{name}'], unit)} rms{power}",
        )
        for weakest in loads["safety_factors"][:1]:
            yield (
                "safety factor",
                f"{weakest['factor']:.3g} at least ({weakest['part']}, {weakest['mode']})",
            )
    for contender in design.get("types", ()):
        yield contender["mechanism"], contender["verdict"]
