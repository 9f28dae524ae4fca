"""A small spec of each kind of linkage and fitting, for the tests of what is handed over."""

from machines import task

HINGED_LID = {
    "input": "lid",
    "tracer": "G",
    "sweep": [0, 80],
    "joints": {"H": [0, 0], "G": [375, 0], "T": [750, 0]},
    "links": {"ground": ["H"], "lid": ["H", "G", "T"]},
}
WEIGHT_AT_G = {"force": [0, -300], "gravity": False}
STRUT_EYES = [[0, -400], [300, 0]]

SLOTTED_LEVER = task(
    "linkage",
    {"drive": {"rpm": 60}},
    input="crank",
    output="lever",
    joints={"O": [0, 100], "Q": [0, 0], "A": [0, 140], "T": [0, 220]},
    links={"ground": ["O", "Q"], "crank": ["O", "A"], "block": ["A"], "lever": ["Q", "T"]},
    sliders={"block": 90},
    guides={"block": "lever"},
)
SCOTCH_YOKE = task(
    "linkage",
    {"load": {"force": 50, "resisting": True, "gravity": False}},
    input="crank",
    output="yoke",
    joints={"O": [0, 0], "A": [30, 0], "Y": [130, 0]},
    links={"ground": ["O"], "crank": ["O", "A"], "block": ["A"], "yoke": ["Y"]},
    sliders={"block": 90, "yoke": 0},
    guides={"block": "yoke"},
)
TRIAD = task(
    "linkage",
    input="crank",
    tracer="B",
    joints={
        "O": [-190, 50],
        "A": [-190, 80],
        "B": [-50, 100],
        "C": [0, 80],
        "D": [120, 80],
        "E": [10, 0],
        "F": [130, 0],
    },
    links={
        "ground": ["O", "E", "F"],
        "crank": ["O", "A"],
        "rod": ["A", "B"],
        "bar": ["B", "C", "D"],
        "left": ["E", "C"],
        "right": ["F", "D"],
    },
)
BY_LENGTHS = task("linkage", {"size": {"ground": 80, "input": 50, "coupler": 80, "output": 90}})
ACTUATED_HATCH = task(
    "linkage", {"actuator": {"eyes": STRUT_EYES}, "load": WEIGHT_AT_G}, **HINGED_LID
)
SPRUNG_LID = task(
    "linkage",
    {
        "drive": {"hand": "T"},
        "spring": [{"kind": "gas", "eyes": STRUT_EYES, "force": 440, "progression": 1}],
        "load": WEIGHT_AT_G,
    },
    **HINGED_LID,
)
LID_WITH_A_FORCE_TO_CHOOSE = SPRUNG_LID | {
    "spring": [{"kind": "gas", "eyes": STRUT_EYES, "force": [100, 800]}],
    "body": [{"name": "hatch", "mass": 30, "centre": [375, 0]}],
    "load": {},
}
PAIRED_LID = task(
    "motion",
    {
        "frame": {"kind": "own", "pair": 500},
        "drive": {"hand": [260, 9]},
        "body": [
            {
                "name": "lid",
                "mass": 6,
                "centre": [60, 10],
                "outline": [[-140, 0], [260, 0], [260, 18], [-140, 18]],
            }
        ],
    },
    poses=[[0, 0, 0], [-15, 45, 35], [-60, 55, 80]],
    pivots=[[-67.0, -118.5], [60.0, -25.0]],
)
MOTORISED_IN_INCHES = task(
    "linkage",
    {
        "units": "in",
        "size": {"ground": 6, "input": 1.5, "coupler": 6, "output": 3.5},
        "drive": {"motor": "nema23", "rpm": 45},
        "spring": [
            {
                "kind": "extension",
                "links": ["ground", "output"],
                "eyes": [[14, 2], [6.5, 2]],
                "rate": 0.2,
                "free": 5,
            }
        ],
        "load": {"torque": 2, "friction": 0.1, "gravity": 30},
        "build": {"output_shaft": True, "joints": "screws"},
    },
)
