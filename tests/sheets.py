"""Reads the drawings back from their files."""

import csv

import ezdxf
import shapely
from ezdxf import bbox
from ezdxf import path as dxf_path
from pypdf import PdfReader


def texts(document):
    """Every text, those within dimensions among them."""
    entities = list(document.modelspace())
    for dimension in document.modelspace().query("DIMENSION"):
        entities += dimension.get_geometry_block()
    return [entity for entity in entities if entity.dxftype() in ("TEXT", "MTEXT")]


def lines_of(path):
    return [text.plain_text() for text in texts(ezdxf.readfile(path))]


def words(path):
    """All of a sheet's text as one line, so that wrapping does not matter."""
    return " ".join(lines_of(path))


def printed_figure(dimension):
    return dimension.get_geometry_block().query("MTEXT")[0].plain_text()


def pdf_pages(folder):
    return [page.extract_text() for page in PdfReader(folder / "drawings.pdf").pages]


def bom(folder):
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def footprint(text):
    """Its box, as ezdxf lays it out."""
    level = text.copy()
    level.dxf.rotation = 0
    box = bbox.extents([level], fast=True)
    anchor = text.dxf.insert if text.dxftype() == "MTEXT" else text.dxf.align_point
    flat = shapely.box(*box.extmin.vec2, *box.extmax.vec2)
    return shapely.affinity.rotate(flat, text.dxf.rotation, (anchor.x, anchor.y))


def illegible(document):
    """The pairs of texts that overlap, and the texts that a dimension's line runs through."""
    found = texts(document)
    tree = shapely.STRtree([footprint(text) for text in found])
    pairs = tree.query(tree.geometries, "intersects").T
    overlapping = [(found[a].plain_text(), found[b].plain_text()) for a, b in pairs if a < b]
    strokes = [
        [vertex.vec2 for vertex in dxf_path.make_path(entity).flattening(0.01)]
        for dimension in document.modelspace().query("DIMENSION")
        for entity in dimension.get_geometry_block().query("LINE LWPOLYLINE ARC")
    ]
    struck = tree.query(shapely.MultiLineString(strokes), "intersects")
    return overlapping + [found[k].plain_text() for k in struck]
