"""Limits on the size of input, far above real use. Past one, a spec is refused at once."""

FILE_BYTES = 2_000_000
VALUES = 360_000  # in a spec, each list counting as one more
POINTS = 10_000
LINES = 100_000  # of a table, with its empty ones
COLUMNS = 100
CELL_LENGTH = 1_000
UNPACKED_BYTES = 20_000_000  # of a workbook
WORKBOOK_CELLS = 100_000
DRAWING_BYTES = 4_000_000
DRAWING_PIECES = 10_000
DRAWING_POINTS = 50_000  # once its curves are turned into straight pieces
SPLINE_POINTS = 1_000
FORMULA_LENGTH = 1_000
FORMULA_NESTING = 50
FAMILY = 1_000
JOINTS = 60
LINKS = 40
BODIES = 20
SPRINGS = 8
MARKS = 200
POLYGON_CORNERS = 1_000
POLYGONS = 100
NAME_LENGTH = 80
MAGNITUDE = 1e6  # of any number in a spec
LEAST_LENGTH = 1e-3
