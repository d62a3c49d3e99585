//! The blend states of a plan, in wgpu's terms.

use plyfold_batch::{Blend, Channel, Operator};
use wgpu::{BlendFactor, BlendState, ColorWrites};

use super::key::PipelineKey;

pub(super) fn write_mask(blend: Blend) -> ColorWrites {
    match blend {
        Blend::OverIn(Channel::Red) => ColorWrites::RED,
        Blend::OverIn(Channel::Green) => ColorWrites::GREEN | ColorWrites::ALPHA,
        Blend::OverIn(Channel::Blue) => ColorWrites::BLUE,
        _ => ColorWrites::ALL,
    }
}

pub(super) fn blend_state(key: PipelineKey) -> Option<BlendState> {
    use BlendFactor::{
        Dst, One, OneMinusDst, OneMinusDstAlpha, OneMinusSrc, OneMinusSrc1, OneMinusSrc1Alpha,
        OneMinusSrcAlpha, Zero,
    };
    // The shader's output times the first factor, plus the target times the second.
    let sum = |src_factor, dst_factor| wgpu::BlendComponent {
        src_factor,
        dst_factor,
        operation: wgpu::BlendOperation::Add,
    };
    let over = sum(One, OneMinusSrcAlpha);
    let (color, alpha) = match key.blend {
        Blend::Replace => return None,
        Blend::Over if key.is_dual_source() => {
            (sum(One, OneMinusSrc1), sum(One, OneMinusSrc1Alpha))
        }
        Blend::Over | Blend::OverIn(_) => (over, over),
        Blend::Add => (sum(One, One), sum(One, One)),
        Blend::Screen => (sum(One, OneMinusSrc), over),
        Blend::Exclusion => (sum(OneMinusDst, OneMinusSrc), over),
        Blend::Multiply => (sum(Dst, OneMinusSrcAlpha), over),
        Blend::AddWhite => (sum(OneMinusDstAlpha, One), sum(Zero, One)),
        Blend::RemoveWhite => {
            let difference = wgpu::BlendComponent {
                operation: wgpu::BlendOperation::ReverseSubtract,
                ..sum(OneMinusDstAlpha, One)
            };
            (difference, sum(Zero, One))
        }
        Blend::Operator(operator) => {
            let (of_source, of_target) = factors(operator);
            (sum(of_source, of_target), sum(of_source, of_target))
        }
    };
    Some(BlendState { color, alpha })
}

/// How much an operator keeps of the shader's output, and of the target.
fn factors(operator: Operator) -> (BlendFactor, BlendFactor) {
    use BlendFactor::{DstAlpha, One, OneMinusDstAlpha, OneMinusSrcAlpha, SrcAlpha, Zero};
    match operator {
        Operator::Copy => (One, Zero),
        Operator::DestinationOver => (OneMinusDstAlpha, One),
        Operator::SourceIn => (DstAlpha, Zero),
        Operator::DestinationIn => (Zero, SrcAlpha),
        Operator::SourceOut => (OneMinusDstAlpha, Zero),
        Operator::DestinationOut => (Zero, OneMinusSrcAlpha),
        Operator::SourceAtop => (DstAlpha, OneMinusSrcAlpha),
        Operator::DestinationAtop => (OneMinusDstAlpha, SrcAlpha),
        Operator::Xor => (OneMinusDstAlpha, OneMinusSrcAlpha),
    }
}
