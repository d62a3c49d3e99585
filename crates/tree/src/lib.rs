//! The retained layer tree of plyfold.
