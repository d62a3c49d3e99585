//! Scene, image and video files for plyfold.
