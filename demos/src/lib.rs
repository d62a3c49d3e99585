//! The demo scenes of plyfold.
