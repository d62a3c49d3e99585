//! The demos of plyfold as a page. `scripts/web` builds it; for any other target it is empty.
//!
//! ```text
//! events ─input, panel, dropped─▶ App ─frames─▶ Player ─▶ tree ─▶ Screen ─▶ canvas
//! ```
#![cfg(target_family = "wasm")]

mod address;
mod app;
mod dom;
mod dropped;
mod frames;
mod input;
mod panel;
mod player;
mod screen;

use wasm_bindgen::prelude::*;

/// Runs once the module is loaded.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| {
        let message = format!("plyfold has stopped. Reload the page to go on.\n{panic}");
        web_sys::console::error_1(&message.as_str().into());
        dom::set_text("message", &message);
    }));
    app::start();
    panel::build();
    input::listen();
    dropped::listen();
    frames::listen();
}

/// The latest frame, as a PNG file.
#[wasm_bindgen]
pub async fn picture() -> Result<Vec<u8>, JsError> {
    app::picture().await.map_err(|cause| JsError::new(&cause))
}
