//! What the primitives of a filter are, in the terms of a layer.

use plyfold_geometry::ColorMatrix;
use plyfold_tree::{BlendMode, Filter, Layer};
use usvg::filter::{self, ColorMatrixKind, CompositeOperator, Input, Kind, TransferFunction};

/// The index of the primitive that makes an input of the one at `reader`. The element has none.
pub(super) fn producer(filter: &filter::Filter, reader: usize, input: &Input) -> Option<usize> {
    let Input::Reference(name) = input else {
        return None;
    };
    let mut earlier = filter.primitives()[..reader].iter();
    earlier.rposition(|primitive| primitive.result() == name)
}

/// How many sources and floods a filter has once it is unfolded into a tree.
pub(super) fn leaf_count(filter: &filter::Filter) -> u64 {
    let mut counts: Vec<u64> = Vec::new();
    for (index, primitive) in filter.primitives().iter().enumerate() {
        let count = |input| producer(filter, index, input).map_or(1, |index| counts[index]);
        let inputs = inputs(primitive.kind()).into_iter();
        counts.push(inputs.map(count).fold(0, u64::saturating_add).max(1));
    }
    counts.pop().unwrap_or(0)
}

/// Of a primitive that can be drawn.
fn inputs(kind: &Kind) -> Vec<&Input> {
    match kind {
        Kind::Blend(it) => vec![it.input1(), it.input2()],
        Kind::Composite(it) => vec![it.input1(), it.input2()],
        Kind::Merge(it) => it.inputs().iter().collect(),
        Kind::ColorMatrix(it) => vec![it.input()],
        Kind::ComponentTransfer(it) => vec![it.input()],
        Kind::DropShadow(it) => vec![it.input()],
        Kind::GaussianBlur(it) => vec![it.input()],
        Kind::Offset(it) => vec![it.input()],
        _ => Vec::new(),
    }
}

/// What a message calls a primitive that no layers can stand for.
pub(super) fn unsupported(kind: &Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::ComponentTransfer(it) if transfer(it).is_none() => {
            "an `<feComponentTransfer>` that is not linear"
        }
        Kind::Composite(it) if composited(it.operator()).is_none() => {
            "an arithmetic `<feComposite>`"
        }
        Kind::ConvolveMatrix(_) => "`<feConvolveMatrix>`",
        Kind::DiffuseLighting(_) => "`<feDiffuseLighting>`",
        Kind::DisplacementMap(_) => "`<feDisplacementMap>`",
        Kind::Morphology(_) => "`<feMorphology>`",
        Kind::SpecularLighting(_) => "`<feSpecularLighting>`",
        Kind::Tile(_) => "`<feTile>`",
        Kind::Turbulence(_) => "`<feTurbulence>`",
        _ => return None,
    })
}

/// The layers for the second input, which is behind, and for the first.
pub(super) fn composited(operator: CompositeOperator) -> Option<(Layer, Layer)> {
    let is_share = |factor: f32| (0.0..=1.0).contains(&factor);
    let (mode, behind, in_front) = match operator {
        CompositeOperator::Over => (BlendMode::Normal, 1.0, 1.0),
        CompositeOperator::In => (BlendMode::SourceIn, 1.0, 1.0),
        CompositeOperator::Out => (BlendMode::SourceOut, 1.0, 1.0),
        CompositeOperator::Atop => (BlendMode::SourceAtop, 1.0, 1.0),
        CompositeOperator::Xor => (BlendMode::Xor, 1.0, 1.0),
        CompositeOperator::Lighter => (BlendMode::PlusLighter, 1.0, 1.0),
        CompositeOperator::Arithmetic {
            k1: 0.0,
            k2,
            k3,
            k4: 0.0,
        } if is_share(k2) && is_share(k3) => (BlendMode::PlusLighter, k3, k2),
        _ if is_subtraction(operator) => (BlendMode::DestinationOut, 1.0, 1.0),
        CompositeOperator::Arithmetic { .. } => return None,
    };
    let front = Layer::group().with_opacity(in_front).with_blend(mode);
    Some((Layer::group().with_opacity(behind), front))
}

/// Drawing programs make inner shadows by taking a blurred shape from the sharp one. Where that one
/// is opaque or empty, `out` gives the same.
pub(super) fn is_subtraction(operator: CompositeOperator) -> bool {
    matches!(
        operator,
        CompositeOperator::Arithmetic {
            k1: 0.0,
            k2: -1.0,
            k3: 1.0,
            k4: 0.0
        }
    )
}

pub(super) fn color_filter(kind: &ColorMatrixKind) -> Filter {
    let mut rows = [0.0; 20];
    match kind {
        ColorMatrixKind::Saturate(amount) => return Filter::Saturate(amount.get()),
        ColorMatrixKind::HueRotate(degrees) => return Filter::HueRotate(*degrees),
        ColorMatrixKind::Matrix(given) => rows
            .iter_mut()
            .zip(given)
            .for_each(|(own, given)| *own = *given),
        ColorMatrixKind::LuminanceToAlpha => {
            rows[15..18].copy_from_slice(&[0.2125, 0.7154, 0.0721])
        }
    }
    Filter::Matrix(ColorMatrix::from_rows(rows))
}

/// Its matrix, if each of its functions is a straight line.
pub(super) fn transfer(it: &filter::ComponentTransfer) -> Option<ColorMatrix> {
    let mut rows = [0.0; 20];
    let functions = [it.func_r(), it.func_g(), it.func_b(), it.func_a()];
    for (channel, function) in functions.into_iter().enumerate() {
        let (slope, intercept) = match function {
            TransferFunction::Identity => (1.0, 0.0),
            TransferFunction::Linear { slope, intercept } => (*slope, *intercept),
            TransferFunction::Table(values) | TransferFunction::Discrete(values)
                if values.len() < 2 =>
            {
                values.first().map_or((1.0, 0.0), |&only| (0.0, only))
            }
            TransferFunction::Table(values) if values.len() == 2 => {
                (values[1] - values[0], values[0])
            }
            TransferFunction::Gamma {
                amplitude,
                exponent: 1.0,
                offset,
            } => (*amplitude, *offset),
            _ => return None,
        };
        rows[channel * 5 + channel] = slope;
        rows[channel * 5 + 4] = intercept;
    }
    Some(ColorMatrix::from_rows(rows))
}
