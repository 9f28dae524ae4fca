"""Finishes the text of a STEP file, so that the same solids always give the same bytes.

The kernel stamps the time, numbers instances from a count that runs through the whole process, and
lists colours in the order of their addresses in memory. So it is given no colours, and the header,
the numbers and the colours are written here.
"""

import re
from collections.abc import Mapping
from itertools import count

from pipeline.export.colours import channels
from pipeline.export.dates import file_date

END = "ENDSEC;\nEND-ISO-10303-21;\n"
FILE_NAME = re.compile(r"FILE_NAME\(.*?\);", re.DOTALL)
INSTANCE = re.compile(r"(?<= = )NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*'\d+'(.*?);", re.DOTALL)
LINE_BREAK = re.compile(r"\n *")
ENTITY_NUMBER = re.compile(r"^#(\d+) = ", re.MULTILINE)
PRODUCT = re.compile(r"(?<= = )PRODUCT\(\s*'([^']*)'")
SOLID_IN_CONTEXT = re.compile(
    r"ADVANCED_BREP_SHAPE_REPRESENTATION\(\s*'',\s*\(\s*#\d+\s*,\s*(#\d+)\s*\)\s*,\s*(#\d+)"
)


def finished(text: str, title: str, colours: Mapping[str, str]) -> str:
    """`title` is plain ASCII. `colours` gives #rrggbb for each product that is to have one."""
    stamp = file_date().strftime("%Y-%m-%dT%H:%M:%S")
    header = f"FILE_NAME('{title}','{stamp}',(''),(''),'Open CASCADE','Linkwright','');"
    text = FILE_NAME.sub(header, text, count=1)
    text = _renumbered(text)
    return text.removesuffix(END) + _styles(text, colours) + END


def _renumbered(text: str) -> str:
    numbers = count(1)

    def instance(match: re.Match[str]) -> str:
        rest = LINE_BREAK.sub("", match[1])  # where the line broke depended on the old number
        return f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{next(numbers)}'{rest};"

    return INSTANCE.sub(instance, text)


def _styles(text: str, colours: Mapping[str, str]) -> str:
    """The entities that colour each product's solid, numbered on from the text's last."""
    last = int(ENTITY_NUMBER.findall(text)[-1])
    lines: list[str] = []

    def add(entity: str) -> str:
        reference = f"#{last + len(lines) + 1}"
        lines.append(f"{reference} = {entity};\n")
        return reference

    for product in PRODUCT.finditer(text):
        representation = SOLID_IN_CONTEXT.search(text, product.end())
        if product[1] not in colours or representation is None:
            continue
        solid, context = representation.groups()
        red, green, blue = channels(colours[product[1]])
        colour = add(f"COLOUR_RGB('',{red:.6f},{green:.6f},{blue:.6f})")
        fill_colour = add(f"FILL_AREA_STYLE_COLOUR('',{colour})")
        fill = add(f"FILL_AREA_STYLE('',({fill_colour}))")
        surface_fill = add(f"SURFACE_STYLE_FILL_AREA({fill})")
        side = add(f"SURFACE_SIDE_STYLE('',({surface_fill}))")
        usage = add(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
        style = add(f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
        styled = add(f"STYLED_ITEM('color',({style}),{solid})")
        add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styled}),{context})")
    return "".join(lines)
