//! The few calls of the browser that the rest needs.

use wasm_bindgen::convert::FromWasmAbi;
use wasm_bindgen::prelude::*;
use web_sys::{AddEventListenerOptions, Document, Element, EventTarget, Window};

pub(crate) fn window() -> Window {
    web_sys::window().expect("this runs in a page")
}

pub(crate) fn document() -> Document {
    window().document().expect("a page has a document")
}

pub(crate) fn element<T: JsCast>(id: &str) -> T {
    let found = document().get_element_by_id(id);
    found
        .unwrap_or_else(|| panic!("index.html has no #{id}"))
        .unchecked_into()
}

pub(crate) fn set_text(id: &str, text: &str) {
    let element: Element = element(id);
    if element.text_content().as_deref() != Some(text) {
        element.set_text_content(Some(text));
    }
}

/// A new last child of `parent`.
pub(crate) fn append<T: JsCast>(parent: &Element, tag: &str, text: &str) -> T {
    let child = document().create_element(tag).expect("the name of a tag");
    child.set_text_content(Some(text));
    _ = parent.append_child(&child);
    child.unchecked_into()
}

/// For as long as the page lives.
pub(crate) fn on<Event: FromWasmAbi + 'static>(
    target: &EventTarget,
    name: &str,
    handle: impl FnMut(Event) + 'static,
) {
    let listener = Closure::<dyn FnMut(Event)>::new(handle).into_js_value();
    // The wheel is passive by default, and could then not be kept from scrolling the page.
    let options = AddEventListenerOptions::new();
    options.set_passive(false);
    _ = target.add_event_listener_with_callback_and_add_event_listener_options(
        name,
        listener.unchecked_ref(),
        &options,
    );
}

/// Has the browser save a file.
pub(crate) fn download(name: &str, bytes: &[u8]) -> Result<(), JsValue> {
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let url = web_sys::Url::create_object_url_with_blob(
        &web_sys::Blob::new_with_u8_array_sequence(&parts)?,
    )?;
    let link: web_sys::HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    web_sys::Url::revoke_object_url(&url)
}
