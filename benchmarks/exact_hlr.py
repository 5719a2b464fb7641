"""Run by a Python that has OCP: Open CASCADE's exact hidden lines of a STEP file, in four views.

Usage: exact_hlr.py MODEL.step. Gives the wall seconds from the file to the curves, and the length
of the seen edges and outlines in the pictorial view.
"""

import json
import sys
import time

from OCP.BRep import BRep_Builder
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.HLRAlgo import HLRAlgo_Projector
from OCP.HLRBRep import HLRBRep_Algo, HLRBRep_HLRToShape
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SHELL
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Compound

VIEWS = [  # towards the eye, and to the right
    ((0, -1, 0), (1, 0, 0)),
    ((0, 0, 1), (1, 0, 0)),
    ((1, 0, 0), (0, 1, 0)),
    ((1, -1, 1), (1, 1, 0)),
]


def four_views(path):
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shells, builder = TopoDS_Compound(), BRep_Builder()  # without a sketch's loose curves
    builder.MakeCompound(shells)
    explorer = TopExp_Explorer(reader.OneShape(), TopAbs_SHELL)
    while explorer.More():
        builder.Add(shells, explorer.Current())
        explorer.Next()
    for back, right in VIEWS:
        algorithm = HLRBRep_Algo()
        algorithm.Add(shells)
        algorithm.Projector(HLRAlgo_Projector(gp_Ax2(gp_Pnt(), gp_Dir(*back), gp_Dir(*right))))
        algorithm.Update()
        algorithm.Hide()
        found = HLRBRep_HLRToShape(algorithm)
        seen = [found.VCompound(), found.OutLineVCompound()]
        _ = found.Rg1LineVCompound(), found.HCompound(), found.OutLineHCompound()
    return seen


if __name__ == "__main__":
    times = []
    for _ in range(3):
        start = time.perf_counter()
        seen = four_views(sys.argv[1])
        times.append(time.perf_counter() - start)
    length = 0.0
    for curves in seen:
        if not curves.IsNull():
            ink = GProp_GProps()
            BRepGProp.LinearProperties_s(curves, ink)
            length += ink.Mass()
    print("result", json.dumps([min(times), length]))
