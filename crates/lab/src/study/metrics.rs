//! The figures of a frame that are compared. Less is better in each.

use plyfold::Report;

const MIB: f64 = 1024.0 * 1024.0;

/// A figure of a frame's [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    key: &'static str,
    pub(crate) title: &'static str,
    /// How much of what is read makes one of the title's units.
    pub(crate) unit: f64,
    pub(crate) kind: Kind,
    pub(crate) read: fn(&Report) -> f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// It differs from run to run.
    Time,
    /// It is exact, and adds up over frames.
    Count,
    /// It is exact, and held from frame to frame. Its peak stands for a total.
    Level,
}

impl Metric {
    /// The CPU's time in `Compositor::render`.
    pub const CPU_MS: Self = Self::time("cpu_ms", "CPU ms", |it| it.cpu_ms);
    /// The time until the GPU is done.
    pub const FRAME_MS: Self = Self::time("frame_ms", "Frame ms", |it| it.frame_ms);
    /// Draw calls.
    pub const DRAW_CALLS: Self = Self::count("draw_calls", "Draws", |it| it.draw_calls as f64);
    /// The area of all items in all targets.
    pub const PIXELS_SHADED: Self =
        Self::count("pixels_shaded", "Megapixels", |it| it.pixels_shaded as f64).in_units_of(1e6);
    /// Bytes held in buffers and textures.
    pub const GPU_BYTES: Self = Self {
        kind: Kind::Level,
        ..Self::count("gpu_bytes", "GPU MiB", |it| it.gpu_bytes as f64).in_units_of(MIB)
    };
    /// Bytes sent to buffers and textures.
    pub const UPLOADED_BYTES: Self = Self::count("uploaded_bytes", "Uploaded KiB", |it| {
        it.uploaded_bytes as f64
    })
    .in_units_of(1024.0);
    /// Render passes.
    pub const RENDER_PASSES: Self =
        Self::count("render_passes", "Passes", |it| it.render_passes as f64);
    /// Views drawn.
    pub const VIEWS: Self = Self::count("views", "Views", |it| it.views as f64);
    /// Items drawn.
    pub const ITEMS: Self = Self::count("items", "Items", |it| it.items as f64);
    /// Layers that the walk looked at.
    pub const LAYERS_VISITED: Self = Self::count("layers_visited", "Layers visited", |it| {
        it.layers_visited as f64
    });
    /// The area of the output that was redrawn.
    pub const DAMAGED_PIXELS: Self = Self::count("damaged_pixels", "Damaged megapixels", |it| {
        it.damaged_pixels as f64
    })
    .in_units_of(1e6);
    /// The time that read the tree and found what shows.
    pub const CULL_MS: Self = Self::time("cull_ms", "Cull ms", |it| it.cull_ms);
    /// The time that grouped it into views and passes.
    pub const BATCH_MS: Self = Self::time("batch_ms", "Batch ms", |it| it.batch_ms);
    /// The time that filled buffers and textures.
    pub const UPLOAD_MS: Self = Self::time("upload_ms", "Upload ms", |it| it.upload_ms);
    /// The time that recorded and submitted commands.
    pub const ENCODE_MS: Self = Self::time("encode_ms", "Encode ms", |it| it.encode_ms);

    /// All of them, as JSON and CSV have them.
    pub const ALL: &[Self] = &[
        Self::CPU_MS,
        Self::FRAME_MS,
        Self::DRAW_CALLS,
        Self::PIXELS_SHADED,
        Self::GPU_BYTES,
        Self::UPLOADED_BYTES,
        Self::RENDER_PASSES,
        Self::VIEWS,
        Self::ITEMS,
        Self::LAYERS_VISITED,
        Self::DAMAGED_PIXELS,
        Self::CULL_MS,
        Self::BATCH_MS,
        Self::UPLOAD_MS,
        Self::ENCODE_MS,
    ];

    /// Those that tables and charts show, unless a study [chooses](crate::Study::with_metrics).
    pub const USUAL: &[Self] = &[
        Self::CPU_MS,
        Self::FRAME_MS,
        Self::DRAW_CALLS,
        Self::PIXELS_SHADED,
        Self::UPLOADED_BYTES,
        Self::GPU_BYTES,
    ];

    /// Its name in JSON and CSV, which is that of its field.
    pub fn key(self) -> &'static str {
        self.key
    }

    const fn count(key: &'static str, title: &'static str, read: fn(&Report) -> f64) -> Self {
        Self {
            key,
            title,
            unit: 1.0,
            kind: Kind::Count,
            read,
        }
    }

    const fn time(key: &'static str, title: &'static str, read: fn(&Report) -> f64) -> Self {
        Self {
            kind: Kind::Time,
            ..Self::count(key, title, read)
        }
    }

    const fn in_units_of(self, unit: f64) -> Self {
        Self { unit, ..self }
    }

    pub(crate) fn is_time(self) -> bool {
        self.kind == Kind::Time
    }
}
