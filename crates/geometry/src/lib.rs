//! Typed units, transforms, regions, polygons and colour for plyfold.
