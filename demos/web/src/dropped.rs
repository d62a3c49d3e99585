//! Files and folders that the user drops on the page, or picks.

use js_sys::{Array, Promise, Uint8Array};
use plyfold_scene::{MemoryFiles, limits};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    DragEvent, Event, EventTarget, File, FileSystemDirectoryEntry, FileSystemEntry,
    FileSystemFileEntry, HtmlInputElement,
};

use crate::app;
use crate::dom::{self, element, on};

enum Item {
    File(File),
    /// A file or a folder, with its path.
    Entry(FileSystemEntry),
}

pub(crate) fn listen() {
    on(&dom::document(), "dragover", |event: Event| {
        event.prevent_default()
    });
    on(&dom::document(), "drop", |event: DragEvent| {
        event.prevent_default();
        let Some(list) = event.data_transfer().map(|transfer| transfer.items()) else {
            return;
        };
        // The list is emptied once this returns.
        let items = (0..list.length())
            .filter_map(|index| list.get(index))
            .filter_map(|item| {
                let entry = item.webkit_get_as_entry().ok().flatten().map(Item::Entry);
                entry.or_else(|| item.get_as_file().ok().flatten().map(Item::File))
            });
        open(items.collect());
    });

    let picker = || element::<HtmlInputElement>("files");
    on(&element::<EventTarget>("open"), "click", move |_: Event| {
        picker().click()
    });
    on(&picker(), "change", move |_: Event| {
        if let Some(list) = picker().files() {
            open(
                (0..list.length())
                    .filter_map(|index| list.get(index))
                    .map(Item::File)
                    .collect(),
            );
        }
        // Else picking the same file again would be no change.
        picker().set_value("");
    });
}

fn open(items: Vec<Item>) {
    if !items.is_empty() {
        spawn_local(async move {
            let files = read(items).await.map_err(|cause| {
                let message = cause
                    .dyn_ref::<js_sys::Error>()
                    .map(|error| error.message().into());
                let cause = cause.as_string().or(message).unwrap_or_default();
                format!("The files cannot be read: {cause}")
            });
            app::act(|app| app.open_files(files?));
        });
    }
}

async fn read(mut pending: Vec<Item>) -> Result<MemoryFiles, JsValue> {
    let (mut files, mut bytes) = (MemoryFiles::new(), 0.0);
    while let Some(item) = pending.pop() {
        let (path, file) = match item {
            Item::File(file) => (file.name(), file),
            Item::Entry(entry) if entry.is_directory() => {
                pending.extend(entries(entry.unchecked_ref()).await?);
                continue;
            }
            Item::Entry(entry) => (entry.full_path(), file_of(entry.unchecked_ref()).await?),
        };
        bytes += file.size();
        if bytes > limits::SCENE_BYTES as f64 {
            return Err(format!(
                "together they have more than {} MiB",
                limits::SCENE_BYTES >> 20
            )
            .into());
        }
        let buffer = JsFuture::from(file.array_buffer()).await?;
        files.insert(path, Uint8Array::new(&buffer).to_vec());
    }
    Ok(files)
}

async fn file_of(entry: &FileSystemFileEntry) -> Result<File, JsValue> {
    let promise = Promise::new(&mut |resolve, reject| {
        entry.file_with_callback_and_callback(&resolve, &reject)
    });
    Ok(JsFuture::from(promise).await?.unchecked_into())
}

/// A folder is listed in batches, of which the last is empty.
async fn entries(folder: &FileSystemDirectoryEntry) -> Result<Vec<Item>, JsValue> {
    let (reader, mut entries) = (folder.create_reader(), Vec::new());
    loop {
        let promise = Promise::new(&mut |resolve, reject| {
            if let Err(error) = reader.read_entries_with_callback_and_callback(&resolve, &reject) {
                _ = reject.call1(&JsValue::NULL, &error);
            }
        });
        let batch: Array = JsFuture::from(promise).await?.unchecked_into();
        if batch.length() == 0 {
            return Ok(entries);
        }
        entries.extend(
            batch
                .iter()
                .map(|entry| Item::Entry(entry.unchecked_into())),
        );
    }
}
