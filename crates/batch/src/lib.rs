//! Batches what shows into the frame plan of plyfold.
