"""Tasks read off random six-bars, with a judge that simulates design.json's joints by itself."""

from dataclasses import dataclass

import numpy as np

KINDS = ("7 pairs", "5 poses", "quick return", "dwell", "constant speed")
TURN = np.linspace(0, 2 * np.pi, 1441)


def simulate(mechanism: dict, turns: np.ndarray) -> tuple[dict[str, np.ndarray], float]:
    """Each pinned joint's path as the crank turns, and the least transmission angle in degrees."""
    drawn = {name: complex(*xy) for name, xy in mechanism["joints"].items()}
    links, least = mechanism["links"], 90.0
    paths = {joint: drawn[joint] + 0 * turns for joint in links["ground"]}

    def carry(link: str, pivot: str, spin: np.ndarray) -> None:
        paths.update(
            {
                j: paths[pivot] + spin * (drawn[j] - drawn[pivot])
                for j in links[link]
                if j not in paths
            }
        )

    carry(
        mechanism["input"],
        next(j for j in links[mechanism["input"]] if j in paths),
        np.exp(1j * turns),
    )
    while len(paths) < len(drawn):
        held = {link: [j for j in joints if j in paths] for link, joints in links.items()}
        options = (
            (j, [k for k in links if j in links[k] and len(held[k]) == 1])
            for j in drawn
            if j not in paths
        )
        joint, (first, second) = next(option for option in options if len(option[1]) == 2)
        p, q = held[first][0], held[second][0]
        a, b, reach = (
            abs(drawn[joint] - drawn[p]),
            abs(drawn[joint] - drawn[q]),
            paths[q] - paths[p],
        )
        side = np.sign(((drawn[joint] - drawn[p]) / (drawn[q] - drawn[p])).imag)
        with np.errstate(invalid="ignore"):
            corner = np.arccos((a * a + abs(reach) ** 2 - b * b) / (2 * a * abs(reach)))
            angles = np.degrees(np.arccos(abs(a * a + b * b - abs(reach) ** 2) / (2 * a * b)))
            place = paths[p] + a * reach / abs(reach) * np.exp(1j * side * corner)
            for link, pivot in ((first, p), (second, q)):
                carry(link, pivot, (place - paths[pivot]) / (drawn[joint] - drawn[pivot]))
        least = min(least, float(np.nan_to_num(angles).min()))
    return paths, least


def rotation(mechanism: dict, paths: dict[str, np.ndarray]) -> np.ndarray:
    """The output link's turn from the first sample, in degrees."""
    first, second = mechanism["links"][mechanism["output"]][:2]
    turned = np.degrees(np.unwrap(np.angle(paths[second] - paths[first])))
    return turned - turned[0]


def random_six_bar(random: np.random.Generator, kind: str, turns: np.ndarray) -> dict:
    """Every length from 20 to 120 mm, and every transmission angle above 35 degrees over `turns`."""
    links = {
        "ground": ["O2", "O4", "O6"],
        "input": ["O2", "A"],
        "coupler": ["A", "B"],
        "middle": ["O4", "B"],
    }
    links |= {"link": ["C", "D"], "output": ["O6", "D"]}
    links["middle" if kind in ("7 pairs", "quick return") else "coupler"].append("C")
    if kind == "5 poses":
        links |= {
            "ground": ["O2", "O4"],
            "middle": ["O4", "B", "O6"],
            "link": ["O6", "D"],
            "output": ["C", "D", "P"],
        }
    names = sorted({joint for joints in links.values() for joint in joints})
    sides = np.array(
        [(names.index(a), names.index(b)) for js in links.values() for a in js for b in js if a < b]
    )
    while True:
        places = random.uniform(-70, 70, (2000, len(names), 2))
        places[:, names.index("A")] = places[:, names.index("O2")] + random.uniform(
            -35, 35, (2000, 2)
        )
        lengths = np.linalg.norm(places[:, sides[:, 0]] - places[:, sides[:, 1]], axis=2)
        for joints in places[(lengths.min(axis=1) > 20) & (lengths.max(axis=1) < 120)]:
            mechanism = {
                "joints": dict(zip(names, joints, strict=True)),
                "links": links,
                "input": "input",
                "output": "output",
            }
            if (
                simulate(mechanism, turns[::40])[1] > 35
                and (found := simulate(mechanism, turns))[1] > 35
            ):
                moved = rotation(mechanism, found[0])
                rocks = (
                    abs(moved[-1]) < 1
                    and np.ptp(np.unwrap(np.angle(found[0]["B"] - found[0]["O4"]))) < np.pi
                )
                if np.ptp(moved) > 15 and (rocks or turns is not TURN):
                    return mechanism


@dataclass(frozen=True)
class Planted:
    kind: str
    task: dict

    @property
    def spec(self) -> dict:
        return {"task": self.task | {"mechanism": "six-bar"}, "limits": {"transmission": 30}}

    def is_met_by(self, design: dict) -> bool:
        task, mechanism = self.task, design["mechanism"]
        if (
            design["status"] != "ok"
            or simulate(mechanism, np.radians(np.linspace(*mechanism["sweep"], 1441)))[1] < 30
        ):
            return False
        if self.kind == "7 pairs":
            moved = rotation(mechanism, simulate(mechanism, np.radians(task["input_moves"]))[0])
            return bool(np.abs(moved - task["output_moves"]).max() < 0.001)
        if self.kind == "5 poses":
            paths, poses = (
                simulate(mechanism, np.radians([p["at"] for p in design["positions"]]))[0],
                np.array(task["poses"]),
            )
            misses = (
                np.abs(paths["P"] - poses[:, 0] - 1j * poses[:, 1]),
                np.abs(rotation(mechanism, paths) - poses[:, 2]),
            )
            return bool(np.max(misses) < 0.001)
        moved = rotation(mechanism, simulate(mechanism, TURN)[0])
        if self.kind == "quick return":
            return (
                abs(np.ptp(moved) - task["swing"]) < 0.01
                and abs(time_ratio(moved) / task["time_ratio"] - 1) < 0.01
            )
        if self.kind == "dwell":
            rest = moved[: 4 * task["dwell"] + 1]
            return bool(
                np.ptp(rest) <= task["tolerance"]
                and abs(np.ptp(moved) - task["swing"]) < task["tolerance"]
            )
        speeds = np.abs(np.diff(moved[: 4 * task["span"] + 1])) * 4 * task["span"] / task["swing"]
        return bool(100 * np.abs(speeds - 1).max() <= task["tolerance"])


def time_ratio(moved: np.ndarray) -> float:
    share = (moved.argmax() - moved.argmin()) % (len(moved) - 1) / (len(moved) - 1)
    return float(max(share, 1 - share) / min(share, 1 - share))


def plant(kind: str, seed: int) -> Planted:
    random = np.random.default_rng([seed, 6, KINDS.index(kind)])
    if kind in ("7 pairs", "5 poses"):
        turns = np.radians(np.r_[0, np.cumsum(random.uniform(12, 25, int(kind[0]) - 1))])
        mechanism = random_six_bar(random, kind, np.linspace(0, turns[-1], 361))
        paths = simulate(mechanism, turns)[0]
        moved = rotation(mechanism, paths)
        if kind == "7 pairs":
            return Planted(
                kind, {"kind": "function", "input_moves": np.degrees(turns), "output_moves": moved}
            )
        poses = np.column_stack([paths["P"].real, paths["P"].imag, moved])
        return Planted(
            kind,
            {
                "kind": "motion",
                "poses": poses,
                "pivots": [mechanism["joints"][j] for j in ("O2", "O4")],
            },
        )
    while True:
        mechanism = random_six_bar(random, kind, TURN)
        moved = rotation(mechanism, simulate(mechanism, TURN)[0])
        rises, swing = np.diff(moved), float(np.ptp(moved))
        windows = np.lib.stride_tricks.sliding_window_view(
            np.r_[moved[:-1], moved[:360]], 361
        )  # of 90 degrees
        if kind == "quick return" and (rises * np.roll(rises, 1) < 0).sum() == 2:
            return Planted(
                kind, {"kind": "quick-return", "swing": swing, "time_ratio": time_ratio(moved)}
            )
        if kind == "dwell" and (band := float(np.ptp(windows, axis=1).min())) < 0.03 * swing:
            return Planted(kind, {"kind": "dwell", "swing": swing, "dwell": 90, "tolerance": band})
        speeds = np.diff(windows, axis=1)
        strays = 100 * np.abs(speeds / speeds.mean(axis=1, keepdims=True) - 1).max(axis=1)
        if kind == "constant speed" and strays.min() < 5:
            covered = float(abs(speeds[strays.argmin()].sum()))
            return Planted(
                kind,
                {
                    "kind": "constant-speed",
                    "swing": covered,
                    "span": 90,
                    "tolerance": float(strays.min()),
                },
            )
