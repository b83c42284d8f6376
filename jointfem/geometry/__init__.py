"""A joint as polygons, bondlines and end faces. Knows no gmsh."""
