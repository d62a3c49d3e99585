//! Draws a plyfold tree on the CPU in the most obvious way.
