"""The ways in which people spell keys and choices, and the nearest known word for a remedy."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from pipeline import stock
from pipeline.errors import SpecError
from pipeline.spec.quantities import Dimension, find_unit

# The keys of these tables are the user's own names.
NAMED = (
    "task.joints",
    "task.links",
    "task.lengths",
    "task.sliders",
    "task.guides",
    "task.scales",
    "build.tolerances",
)
CHOICES = {
    "task.kind",
    "task.mechanism",
    "task.input_joint",
    "task.output_joint",
    "task.precision_points",
    "drive.side",
    "spring.kind",
    "frame.kind",
    "build.joints",
    "build.shear",
    "search.objective",
}
OTHER_KEYS = {"body.center": "centre"}
# Only names of the same grade, or of one that is no weaker, belong here.
EVERYDAY_MATERIALS = {
    "aluminium": "aluminum alu al 6061 6061-t6",
    "steel": "mild-steel carbon-steel low-carbon-steel structural-steel s235 s275 s355 a36 1018",
    "stainless": "stainless-steel inox ss 304 316 ss304 ss316",
    "pin-steel": "c45 1045 en8",
    "acetal": "pom delrin polyacetal polyoxymethylene",
    "acrylic": "pmma perspex plexiglas plexiglass lucite acrylic-glass",
    "polycarbonate": "pc lexan makrolon",
    "plywood": "ply birch-ply birch-plywood baltic-birch",
    "mdf": "medium-density-fibreboard medium-density-fiberboard",
}
MATERIALS = {
    everyday: name for name, others in EVERYDAY_MATERIALS.items() for everyday in others.split()
}


def fold_case(table: Mapping[Any, Any], source: str, path: str = "") -> dict[str, Any]:
    """Spell keys and choices as the schema does, and leave users' own names as they are."""
    if path in NAMED:
        return {str(name): value for name, value in table.items()}
    folded: dict[str, Any] = {}
    for written, value in table.items():
        name = re.sub(r"[\s-]+", "_", str(written).strip().lower())
        name = OTHER_KEYS.get(f"{path}.{name}", name)
        field = f"{path}.{name}".lstrip(".")
        if name in folded:
            raise SpecError(source, field, "the key is given twice, in two spellings", "remove one")
        folded[name] = _fold_value(value, source, field)
    return folded


def _fold_value(value: Any, source: str, field: str) -> Any:
    is_top_level = "." not in field
    if isinstance(value, str):
        return _choice(value, field)
    if field == "family":
        return value
    if isinstance(value, Mapping) and (is_top_level or field in NAMED):
        return fold_case(value, source, field)
    if isinstance(value, list) and is_top_level:
        return [
            fold_case(entry, source, field) if isinstance(entry, Mapping) else entry
            for entry in value
        ]
    return value


def _choice(written: str, field: str) -> str:
    word = re.sub(r"[\s_]+", "-", written.strip().lower())
    if field == "units":
        unit = find_unit(written, Dimension.LENGTH)
        return unit.name if unit else word
    if field == "build.material":
        known = {name.lower(): name for name in stock.materials()}
        return known.get(_everyday_material(word), word)
    if field == "build.fit":
        return {fit.lower(): fit for fit in stock.FITS}.get(word, word)
    if field == "drive.motor":
        return word.replace("-", "")
    return word if field in CHOICES else written


def _everyday_material(word: str) -> str:
    """The material that a name means. Two names of one material will do, as in 304-stainless."""
    if word in MATERIALS:
        return MATERIALS[word]
    for hyphen in re.finditer("-", word[:100]):
        halves = (word[: hyphen.start()], word[hyphen.end() :])
        first, second = (MATERIALS.get(half, half) for half in halves)
        if first == second:
            return first
    return word


def nearest(word: str, known: Iterable[str]) -> str:
    """A remedy that offers the nearest known word first."""
    options = list(known)
    by_lower_case = {option.lower(): option for option in options}
    near = get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.5)
    choose = f"choose from {', '.join(options)}"
    return f"use {by_lower_case[near[0]]} (the nearest), or {choose}" if near else choose


def nearest_material(written: str) -> str:
    """A remedy by the everyday names. The pins' strong steel is never offered for another."""
    stocked = stock.materials()
    meanings = {name: name for name in stocked} | MATERIALS
    safe = [name for name, meaning in meanings.items() if meaning != "pin-steel"]
    words = [word for word in written.split("-") if word in safe]
    near = words or get_close_matches(written[:100], safe, n=1, cutoff=0.7)
    choose = f"choose from {', '.join(stocked)}"
    return f"use {meanings[near[0]]} (the nearest), or {choose}" if near else choose
