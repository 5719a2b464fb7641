"""When a turning or sliding body first meets another, found in one step (Eichner 1986).

`search.first_hit` is the way in. It takes pairs of triangles from `culling`, asks `meeting`
whether they touch at the start, asks `events` when they next will, and asks `enclosure` whether
one body lies inside the other. The kernels work in the motion's own frame, where the moving body
turns anticlockwise about z, or slides up it.
"""
