//! Options by name: the one table behind the program's flags, the demo's keys and the tests.

use crate::options::MIB;
use crate::{Atlas, Buffers, CompileAhead, Constants, Occlusion, Options};

/// One field of [`Options`], as text.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Switch {
    /// Its name, spelt as a flag is: `view-cache`.
    pub name: &'static str,
    /// What it does, in a line.
    pub help: &'static str,
    /// Its values, the default first. A number may be any other too; these are the ones worth
    /// trying.
    pub values: &'static [&'static str],
    /// What it counts, if it is a number.
    pub unit: Option<&'static str>,
    /// Whether it decides what is drawn through a view. A view rounds to 8 bits, so such a switch
    /// may change a channel by 2/255, where any other keeps within 1/255. An effect that follows
    /// may enlarge either in a few pixels.
    pub decides_views: bool,
    get: fn(&Options) -> String,
    set: fn(&mut Options, &str) -> Option<()>,
}

/// Why [`Options::set`] refused. The message lists what is valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SwitchError {
    /// No switch has this name.
    #[error("unknown switch `{0}`; the switches are {names}", names = names())]
    Name(String),
    /// The switch has no such value.
    #[error("`{value}` is not a value of `{name}`, which takes {valid}")]
    #[non_exhaustive]
    Value {
        /// The switch.
        name: &'static str,
        /// What it was given.
        value: String,
        /// What it takes.
        valid: String,
    },
}

fn names() -> String {
    Options::SWITCHES
        .iter()
        .map(|switch| switch.name)
        .collect::<Vec<_>>()
        .join(", ")
}

impl Switch {
    const fn deciding_views(self) -> Self {
        Self {
            decides_views: true,
            ..self
        }
    }
}

macro_rules! choice {
    ($name:literal, $field:ident, $help:literal) => {
        choice!($name, $field, $help, "on" => true, "off" => false)
    };
    ($name:literal, $field:ident, $help:literal, $($text:literal => $value:expr),+) => {
        Switch {
            name: $name,
            help: $help,
            values: &[$($text),+],
            unit: None,
            decides_views: false,
            get: |options| [$(($text, $value)),+].iter().filter(|named| named.1 == options.$field).map(|named| named.0).collect(),
            set: |options, text| [$(($text, $value)),+].iter().find(|named| named.0 == text).map(|named| options.$field = named.1),
        }
    };
}

macro_rules! number {
    ($name:literal, $field:ident, $help:literal, $unit:literal = $scale:expr, $values:expr) => {
        Switch {
            name: $name,
            help: $help,
            values: &$values,
            unit: Some($unit),
            decides_views: false,
            get: |options| options.$field.div_ceil($scale).to_string(),
            set: |options, text| {
                $scale
                    .checked_mul(text.parse().ok()?)
                    .map(|number| options.$field = number)
            },
        }
    };
}

const AUTO: &str = "auto";

fn get_view_budget(options: &Options) -> String {
    match options.view_cache_budget {
        Options::AUTO_BUDGET => AUTO.to_owned(),
        bytes => bytes.div_ceil(MIB).to_string(),
    }
}

fn set_view_budget(options: &mut Options, text: &str) -> Option<()> {
    options.view_cache_budget = match text {
        AUTO => Options::AUTO_BUDGET,
        _ => MIB.checked_mul(text.parse().ok()?)?,
    };
    Some(())
}

impl Options {
    /// Every option.
    pub const SWITCHES: &[Switch] = &[
        choice!("occlusion", occlusion, "How hidden pixels are saved",
            "cpu" => Occlusion::Cpu, "depth" => Occlusion::Depth, "off" => Occlusion::Off),
        choice!("batching", batching, "Let items share draw calls"),
        number!(
            "look-back",
            look_back,
            "How far an item looks for a pass to join",
            "passes" = 1_usize,
            ["16", "1", "64"]
        ),
        // Redrawing more or less changes which views are worth keeping.
        choice!("damage", damage, "Redraw only what changed").deciding_views(),
        choice!(
            "fine-damage",
            fine_damage,
            "Redraw many small rectangles, not the box around them"
        )
        .deciding_views(),
        choice!("view-cache", view_cache, "Keep views between frames").deciding_views(),
        Switch {
            name: "view-cache-budget",
            help: "Memory for kept views; auto follows the output's size",
            values: &[AUTO, "1", "256"],
            unit: Some("MiB"),
            decides_views: false,
            get: get_view_budget,
            set: set_view_budget,
        }
        .deciding_views(),
        number!(
            "phase-budget",
            phase_budget,
            "Memory for the other views that are drawn at a time",
            "MiB" = MIB,
            ["128", "0"]
        ),
        choice!(
            "view-repair",
            view_repair,
            "Redraw only the part of a kept view that is missing"
        )
        .deciding_views(),
        choice!(
            "view-sharing",
            view_sharing,
            "Let layers that look the same show one view"
        )
        .deciding_views(),
        choice!(
            "skip-views",
            skip_views,
            "Push opacity, masks and colour filters down to items"
        )
        .deciding_views(),
        choice!(
            "tile-analysis",
            tile_analysis,
            "Drop empty parts of images and boxes, and draw flat ones as colours"
        ),
        choice!(
            "runs",
            runs,
            "Draw small layers in chunks that stay on the GPU"
        ),
        choice!("index", index, "Index containers with many children"),
        choice!(
            "shadow-shader",
            shadow_shader,
            "Draw shadows of rounded rectangles without a view"
        )
        .deciding_views(),
        choice!(
            "glyph-rasters",
            glyph_rasters,
            "Rasterise small upright glyphs, not draw them from outlines"
        ),
        choice!(
            "path-tables",
            path_tables,
            "Draw small upright paths from their edges, not rasterise them"
        ),
        choice!(
            "hardware-blends",
            hardware_blends,
            "Multiply, screen and exclude without a copy of the backdrop"
        )
        .deciding_views(),
        choice!(
            "dual-source",
            dual_source,
            "Use dual-source blending for subpixel text"
        ),
        choice!("atlas", atlas, "How images are placed in atlas pages",
            "default" => Atlas::Default, "shelf" => Atlas::Shelf, "bucketed" => Atlas::Bucketed,
            "guillotine" => Atlas::Guillotine, "slab" => Atlas::Slab, "off" => Atlas::Off),
        number!(
            "texture-budget",
            texture_budget,
            "Memory for images",
            "MiB" = MIB,
            ["256", "1", "32"]
        ),
        choice!(
            "presampling",
            presampling,
            "Upload only the pixels of images that show far smaller than they are"
        ),
        choice!(
            "repeat-mosaics",
            repeat_mosaics,
            "Draw small repeats of a large image at once, not tile by tile"
        ),
        choice!("constants", constants, "Where shaders read per-layer constants",
            "auto" => Constants::Auto, "uniform" => Constants::Uniform,
            "storage" => Constants::Storage, "texture" => Constants::Texture),
        choice!("buffers", buffers, "Share vertex buffers, or make one for each draw call",
            "shared" => Buffers::Shared, "per-draw" => Buffers::PerDraw),
        choice!("trim", trim, "Cut slanted items close to what they cover"),
        choice!(
            "blit",
            blit,
            "Copy a kept view when it is all that a frame draws"
        ),
        choice!("compile-ahead", compile_ahead, "Compile pipelines on a thread, so that frames need not wait",
            "windows" => CompileAhead::Windows, "on" => CompileAhead::On, "off" => CompileAhead::Off),
    ];

    /// Sets one of the [`SWITCHES`](Self::SWITCHES). Budgets are in MiB.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), SwitchError> {
        let switch = find(name)?;
        (switch.set)(self, value).ok_or_else(|| SwitchError::Value {
            name: switch.name,
            value: value.to_owned(),
            valid: match switch.unit {
                None => switch.values.join(", "),
                Some(unit) if switch.values[0] == AUTO => {
                    format!("{AUTO} or a whole number of {unit}")
                }
                Some(unit) => format!("a whole number of {unit}"),
            },
        })
    }

    /// The value of one of the [`SWITCHES`](Self::SWITCHES), as [`set`](Self::set) takes it.
    pub fn get(&self, name: &str) -> Result<String, SwitchError> {
        Ok((find(name)?.get)(self))
    }
}

fn find(name: &str) -> Result<&'static Switch, SwitchError> {
    Options::SWITCHES
        .iter()
        .find(|switch| switch.name == name)
        .ok_or_else(|| SwitchError::Name(name.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_reads_back_and_only_the_first_is_the_default() {
        for switch in Options::SWITCHES {
            for (index, value) in switch.values.iter().enumerate() {
                let mut options = Options::default();
                options.set(switch.name, value).unwrap();
                assert_eq!(options.get(switch.name).unwrap(), *value);
                assert_eq!(
                    options == Options::default(),
                    index == 0,
                    "{} {value}",
                    switch.name
                );
            }
        }
    }

    #[test]
    fn a_refusal_lists_what_is_valid_and_changes_nothing() {
        let mut options = Options::default();
        let mut refusal = |name, value| options.set(name, value).unwrap_err().to_string();
        assert!(refusal("oclusion", "off").contains("are occlusion, batching, look-back"));
        assert!(refusal("occlusion", "gpu").ends_with("takes cpu, depth, off"));
        assert!(refusal("look-back", "-1").ends_with("a whole number of passes"));
        assert!(
            refusal("texture-budget", "18446744073709551615").ends_with("a whole number of MiB")
        );
        assert_eq!(options, Options::default());
    }
}
