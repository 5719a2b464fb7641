"""Writes housing.step, in millimetres. Run it with a Python that has cadquery-ocp-novtk."""

import math
from pathlib import Path

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

UP, DOWN, FORWARD = (0, 0, 1), (0, 0, -1), (0, -1, 0)


def rod(start, way, diameter, length):
    frame = gp_Ax2(gp_Pnt(*start), gp_Dir(*way))
    return BRepPrimAPI_MakeCylinder(frame, diameter / 2, length).Shape()


def filleted(shape, radius, is_chosen):
    """Along the edges whose middles are chosen."""
    maker, edges = BRepFilletAPI_MakeFillet(shape), TopExp_Explorer(shape, TopAbs_EDGE)
    while edges.More():
        edge = TopoDS.Edge(edges.Current())
        curve = BRepAdaptor_Curve(edge)
        middle = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
        if is_chosen(*(round(value, 6) for value in middle.Coord())):
            maker.Add(radius, edge)
        edges.Next()
    return maker.Shape()


part = filleted(BRepPrimAPI_MakeBox(100, 60, 12).Shape(), 8, lambda x, y, z: z == 6)
part = BRepAlgoAPI_Fuse(part, rod((55, 30, 12), UP, 36, 23)).Shape()
part = filleted(part, 3, lambda x, y, z: z == 12 and math.hypot(x - 55, y - 30) < 19)
for hole in [
    rod((55, 30, 0), UP, 20, 35),
    rod((55, 30, 35), DOWN, 26, 8),
    rod((22, 30, 12), DOWN, 5, 8),
    rod((55, 30, 21), FORWARD, 4, 30),
    *(rod((x, y, 0), UP, 6.6, 12) for x in (10, 90) for y in (10, 50)),
]:
    part = BRepAlgoAPI_Cut(part, hole).Shape()

writer = STEPControl_Writer()
Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # half the size
writer.Transfer(part, STEPControl_AsIs)
writer.Write(str(Path(__file__).with_name("housing.step")))
