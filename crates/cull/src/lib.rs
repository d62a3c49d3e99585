//! Damage, occlusion and plane splitting for plyfold.
