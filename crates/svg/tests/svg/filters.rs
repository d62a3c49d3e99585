//! Filters, as trees of layers.

use crate::{BLACK, BLUE, RED, Shown, WHITE};

/// A red square from 10 to 20, through these primitives.
#[track_caller]
fn filtered(primitives: &str) -> Shown {
    Shown::body(&format!(
        "<filter id='f' filterUnits='userSpaceOnUse' x='0' y='0' width='36' height='40'
        color-interpolation-filters='sRGB'>{primitives}</filter>
        <rect x='10' y='10' width='10' height='10' fill='red' filter='url(#f)'/>"
    ))
}

#[test]
fn a_shadow_is_merged_under_its_source_within_the_region() {
    let shadow = "<feOffset in='SourceAlpha' dx='20' dy='5' result='s'/>
        <feMerge><feMergeNode in='s'/><feMergeNode in='SourceGraphic'/></feMerge>";
    filtered(shadow)
        .has(15, 15, RED)
        .has(33, 20, BLACK)
        .has(38, 20, WHITE);
    filtered("<feDropShadow dx='5' dy='5' stdDeviation='0' flood-color='blue'/>")
        .has(15, 15, RED)
        .has(22, 22, BLUE);
}

#[test]
fn a_flood_is_composited_and_blended() {
    let flood = "<feFlood flood-color='blue' x='15' width='30'/>";
    let inside = filtered(&format!(
        "{flood}<feComposite operator='in' in2='SourceGraphic'/>"
    ));
    inside
        .has(17, 15, BLUE)
        .has(12, 15, WHITE)
        .has(25, 15, WHITE);
    filtered(&format!(
        "{flood}<feBlend mode='screen' in2='SourceGraphic'/>"
    ))
    .has(17, 15, [255, 0, 255])
    .has(25, 15, BLUE);
}

#[test]
fn a_blur_may_go_along_one_axis() {
    let blurred = filtered("<feGaussianBlur stdDeviation='2 0'/>");
    blurred.has(15, 9, WHITE).has(15, 20, WHITE);
    // Half a pixel outside the edge, a deviation of 2 leaves 40% of the colour.
    assert!(
        blurred.at(9, 15)[1].abs_diff(153) < 8,
        "{:?}",
        blurred.at(9, 15)
    );
}

#[test]
fn matrices_and_linear_transfers_change_colours() {
    filtered("<feColorMatrix values='0 0 0 0 0  0 0 0 0 0  1 0 0 0 0  0 0 0 1 0'/>")
        .has(15, 15, BLUE);
    let inverted =
        "<feComponentTransfer><feFuncR type='table' tableValues='1 0'/></feComponentTransfer>";
    filtered(inverted).has(15, 15, BLACK);
}

#[test]
fn a_matrix_that_adds_alpha_fills_the_region() {
    filtered("<feColorMatrix values='0 0 0 0 0  0 0 0 0 0  0 0 0 0 1  0 0 0 0 1'/>")
        .has(2, 38, BLUE)
        .has(38, 20, WHITE);
}

#[test]
fn css_functions_apply_in_order_and_before_the_clip() {
    let body = "<clipPath id='c'><rect width='25' height='40'/></clipPath>
        <rect x='10' y='10' width='20' height='20' fill='red' clip-path='url(#c)' filter='invert(1) brightness(0.5)'/>";
    Shown::body(body)
        .has(20, 20, [0, 128, 128])
        .has(27, 20, WHITE);
}

#[test]
fn a_css_function_has_no_region() {
    let shadow = "<rect width='8' height='8' style='filter: drop-shadow(30px 30px 0 red)'/>";
    Shown::body(shadow).has(34, 34, RED);
}
