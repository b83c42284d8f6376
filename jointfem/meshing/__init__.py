"""From polygons to triangles; the only code that knows gmsh."""
