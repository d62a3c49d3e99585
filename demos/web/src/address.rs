//! What the page's address keeps, as in `?demo=mail&occlusion=depth&debug=overdraw`.

use plyfold::{DebugView, Options};
use plyfold_demos::{CATALOG, Entry};
use wasm_bindgen::JsValue;
use web_sys::UrlSearchParams;

use crate::dom::window;
use crate::screen::Api;

/// A minute. Each frame up to it is played before the page answers.
const LAST_FRAME: u32 = 3600;

#[derive(Clone)]
pub(crate) struct Address {
    pub(crate) demo: &'static Entry,
    pub(crate) options: Options,
    pub(crate) debug_view: Option<DebugView>,
    pub(crate) api: Api,
    /// The frame of the demo at which it starts, paused.
    pub(crate) frame: Option<u32>,
}

impl Address {
    /// What is wrong in it is left out, and listed.
    pub(crate) fn read() -> (Self, Vec<String>) {
        let mut address = Self {
            demo: &CATALOG[0],
            options: Options::default(),
            debug_view: None,
            api: Api::Best,
            frame: None,
        };
        let query = window().location().search().unwrap_or_default();
        let given = UrlSearchParams::new_with_str(&query).ok();
        let names = ["demo", "debug", "api", "frame"].into_iter();
        let names = names.chain(Options::SWITCHES.iter().map(|switch| switch.name));
        let set = |name| address.set(name, &given.as_ref()?.get(name)?).err();
        let faults = names
            .filter_map(set)
            .map(|cause| format!("In the address, {cause}."))
            .collect();
        (address, faults)
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let unknown = |things: &str| format!("there is no {things} `{value}`");
        match name {
            "demo" => self.demo = Entry::find(value).ok_or_else(|| unknown("demo"))?,
            "debug" if value == "none" => self.debug_view = None,
            "debug" => {
                self.debug_view =
                    Some(named(DebugView::NAMED, value).ok_or_else(|| unknown("debug view"))?)
            }
            "api" => self.api = named(Api::NAMED, value).ok_or_else(|| unknown("API"))?,
            "frame" => {
                let frame = value.parse().ok().filter(|&frame| frame <= LAST_FRAME);
                self.frame = Some(frame.ok_or(format!("`frame` must be from 0 to {LAST_FRAME}"))?);
            }
            _ => self
                .options
                .set(name, value)
                .map_err(|error| error.to_string())?,
        }
        Ok(())
    }

    pub(crate) fn get(&self, name: &str) -> String {
        match name {
            "demo" => self.demo.name.to_owned(),
            "debug" => self
                .debug_view
                .and_then(|it| name_of(DebugView::NAMED, it))
                .unwrap_or("none")
                .to_owned(),
            "api" => name_of(Api::NAMED, self.api).unwrap_or_default().to_owned(),
            _ => self.options.get(name).unwrap_or_default(),
        }
    }

    /// Shows the demo, and all else that is not the default. It adds nothing to the history.
    pub(crate) fn write(&self) -> Result<(), JsValue> {
        let query = UrlSearchParams::new()?;
        query.set("demo", self.demo.name);
        let defaults = Options::default();
        for switch in Options::SWITCHES {
            if defaults.get(switch.name).unwrap_or_default() != self.get(switch.name) {
                query.set(switch.name, &self.get(switch.name));
            }
        }
        for (name, is_set) in [
            ("debug", self.debug_view.is_some()),
            ("api", self.api != Api::Best),
        ] {
            if is_set {
                query.set(name, &self.get(name));
            }
        }
        if let Some(frame) = self.frame {
            query.set("frame", &frame.to_string());
        }
        let url = format!("?{}", String::from(query.to_string()));
        window()
            .history()?
            .replace_state_with_url(&JsValue::NULL, "", Some(&url))
    }
}

fn named<T: Copy>(all: &[(&str, T)], name: &str) -> Option<T> {
    all.iter()
        .find(|(own, _)| *own == name)
        .map(|&(_, value)| value)
}

fn name_of<T: PartialEq>(all: &[(&'static str, T)], value: T) -> Option<&'static str> {
    all.iter()
        .find(|(_, own)| *own == value)
        .map(|&(name, _)| name)
}
