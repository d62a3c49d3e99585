//! Panels that show why each frame costs what it does.
