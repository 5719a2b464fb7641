"""When a moving body first meets another.

For one turn or slide it is found in one step (Eichner 1986), and `search.first_hit` is the way in.
It takes pairs of triangles from `culling`, asks `triangle_overlap` whether they touch at the start,
asks `events` when they next will, and asks `enclosure` whether one body lies inside the other. Its
kernels work in the motion's own frame, where the body turns anticlockwise about z, or slides up it.

For several joints at once, or with a clearance, `advancing` moves on by the proved `strides` of a
`Chain`. `scene_search` chooses between the two for each pair on a scene's `checklist`.
"""
