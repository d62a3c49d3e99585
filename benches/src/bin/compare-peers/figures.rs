//! The figures that renderers are compared by. Less is better in each.

use std::ops::Index;

use plyfold_figures::median;
use plyfold_player::Recording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figure {
    /// With the drawing dropped if the renderer is on OpenGL, and as it draws if it is on Vulkan.
    Cpu,
    /// On OpenGL with the drawing dropped, which is like for like.
    CpuOnGl,
    Draws,
    Frame,
    Memory,
}

impl Figure {
    pub(crate) const ALL: [Self; 5] = [
        Self::Cpu,
        Self::CpuOnGl,
        Self::Draws,
        Self::Frame,
        Self::Memory,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cpu => "CPU time",
            Self::CpuOnGl => "CPU time on GL",
            Self::Draws => "Draw calls",
            Self::Frame => "Whole frame",
            Self::Memory => "GPU memory",
        }
    }

    /// What heads a column.
    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::Cpu => "CPU ms",
            Self::CpuOnGl => "CPU ms on GL",
            Self::Draws => "draws",
            Self::Frame => "frame ms",
            Self::Memory => "MiB",
        }
    }

    /// The most that the geometric mean of plyfold's over WebRender's is meant to be.
    pub(crate) fn target(self) -> f64 {
        match self {
            Self::Cpu => 0.17,
            Self::CpuOnGl => 0.1,
            Self::Draws => 0.14,
            Self::Frame => 0.22,
            Self::Memory => 0.25,
        }
    }
}

/// Those of the figures that a renderer has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Figures(pub(crate) [Option<f64>; Figure::ALL.len()]);

impl Figures {
    /// The median later frame of a run that drew, and of one on OpenGL that did not.
    pub(crate) fn of(drawn: &Recording, was_on_gl: bool, dropped: Option<&Recording>) -> Self {
        let cpu_ms =
            |recording: &Recording| median(recording.later.iter().map(|frame| frame.cpu_ms));
        Self(Figure::ALL.map(|figure| {
            match figure {
                Figure::Cpu if !was_on_gl => cpu_ms(drawn),
                Figure::Cpu | Figure::CpuOnGl => dropped.and_then(cpu_ms),
                Figure::Draws => median(
                    drawn
                        .later
                        .iter()
                        .filter_map(|frame| Some(frame.draw_calls? as f64)),
                ),
                Figure::Frame => median(drawn.later.iter().map(|frame| frame.frame_ms)),
                Figure::Memory => drawn
                    .gpu_bytes
                    .map(|bytes| bytes as f64 / f64::from(1 << 20)),
            }
        }))
    }

    pub(crate) fn median(rounds: &[Self]) -> Self {
        Self(Figure::ALL.map(|figure| median(rounds.iter().filter_map(|round| round[figure]))))
    }

    /// The better of each figure.
    pub(crate) fn best(self, other: Self) -> Self {
        Self(Figure::ALL.map(|figure| {
            self[figure]
                .into_iter()
                .chain(other[figure])
                .reduce(f64::min)
        }))
    }
}

impl Index<Figure> for Figures {
    type Output = Option<f64>;

    fn index(&self, figure: Figure) -> &Option<f64> {
        &self.0[figure as usize]
    }
}

#[cfg(test)]
mod tests {
    use plyfold_player::Frame;

    use super::*;

    #[test]
    fn cpu_time_on_gl_comes_from_its_own_run_and_frame_0_does_not_count() {
        let recording = |ms: [f64; 3]| {
            let frame = |ms| Frame {
                cpu_ms: ms,
                frame_ms: ms,
                process_cpu_ms: ms,
                draw_calls: None,
            };
            Recording {
                device: String::new(),
                first: frame(1e3),
                later: ms.map(frame).into(),
                gpu_bytes: Some(3 << 20),
            }
        };
        let (drawn, dropped) = (recording([30.0, 10.0, 20.0]), recording([1.0, 2.0, 9.0]));
        assert_eq!(
            Figures::of(&drawn, true, Some(&dropped)).0,
            [Some(2.0), Some(2.0), None, Some(20.0), Some(3.0)]
        );
        assert_eq!(
            Figures::of(&drawn, false, Some(&dropped)).0[..2],
            [Some(20.0), Some(2.0)]
        );
    }

    #[test]
    fn each_figure_comes_from_the_mode_that_is_better_at_it() {
        let (a, b) = (
            [Some(1.0), Some(9.0), None, None, None],
            [Some(2.0), Some(7.0), Some(5.0), None, None],
        );
        assert_eq!(
            Figures(a).best(Figures(b)).0,
            [Some(1.0), Some(7.0), Some(5.0), None, None]
        );
    }
}
