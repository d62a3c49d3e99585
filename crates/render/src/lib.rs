//! Executes the frame plan of plyfold on wgpu.
