"""Run by a Python that has OCP: the wall seconds of Open CASCADE's PolyAlgo on an .npz model.

Usage: poly_algo.py MODEL.npz. The view is from azimuth 30° and elevation 25°, with all edges.
"""

import json
import sys
import time

import numpy as np
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_Sewing,
)
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_PolyAlgo, HLRBRep_PolyHLRToShape


def shape_of(model):
    sewing = BRepBuilderAPI_Sewing()
    for face in np.split(model["vertices"][model["indices"]], model["offsets"][1:-1]):
        outline = BRepBuilderAPI_MakePolygon()
        for corner in face.tolist():
            outline.Add(gp_Pnt(*corner))
        outline.Close()
        sewing.Add(BRepBuilderAPI_MakeFace(outline.Wire()).Face())
    sewing.Perform()
    shape = sewing.SewedShape()
    BRepMesh_IncrementalMesh(shape, 0.1)
    return shape


if __name__ == "__main__":
    shape = shape_of(np.load(sys.argv[1]))
    azimuth, elevation = np.radians([30, 25])
    back = gp_Dir(np.cos(azimuth), np.sin(azimuth), np.tan(elevation))
    frame = gp_Ax2(gp_Pnt(), back, gp_Dir(-np.sin(azimuth), np.cos(azimuth), 0))

    start = time.perf_counter()
    algorithm, result = HLRBRep_PolyAlgo(shape), HLRBRep_PolyHLRToShape()
    algorithm.Projector(HLRAlgo_Projector(frame))
    algorithm.Update()
    result.Update(algorithm)
    seconds = time.perf_counter() - start

    ink = GProp_GProps()
    BRepGProp.LinearProperties_s(result.VCompound(), ink)
    print("result", json.dumps([seconds, ink.Mass()]))
