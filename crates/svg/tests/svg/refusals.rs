//! Damaged, vast and deep files.

use plyfold_svg::SvgErrorKind::{self, Invalid, Limit, Syntax};
use plyfold_svg::limits;

use crate::{BLACK, Shown, document, parse};

#[track_caller]
fn refused(text: &str, kind: SvgErrorKind, expected: &str) {
    let error = parse(text).unwrap_err();
    assert!(error.to_string().contains(expected), "{error}");
    assert_eq!(error.kind, kind, "{error}");
}

/// Elements 1 to `count`, each made from the number of the one before it.
fn chain(count: usize, link: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|own| link(own, own - 1)).collect()
}

#[test]
fn a_damaged_file_is_named_with_the_place() {
    refused("", Syntax, "art.svg: there is no `<svg>`");
    refused(
        &document("<g></a>"),
        Syntax,
        "art.svg:2:4: expected 'g' tag, not 'a'",
    );
    refused(&document("<rect/>")[..66], Syntax, "the file is cut off");
    refused(
        "<html/>",
        Invalid,
        "the outermost element is `<html>`, not `<svg>`",
    );
}

#[test]
fn no_cut_or_changed_byte_panics() {
    let whole = document(
        "<style>.a{stroke:red}</style><pattern id='p' width='.5' height='.5'><circle r='3'/></pattern>
        <filter id='f'><feOffset dx='1'/></filter><marker id='m'><path d='M0 0A1 2 3 0 1 4 5z'/></marker>
        <path class='a' d='M1 1L9 9 1 9' fill='url(#p)' filter='url(#f)' marker-mid='url(#m)' stroke-dasharray='1 2'/>",
    );
    let mut read = 0;
    for index in 0..whole.len() {
        assert!(parse(&whole[..index]).is_err());
        for other in ["-", "0", "e38", "e-38"] {
            let changed = parse(&[&whole[..index], other, &whole[index + 1..]].concat());
            assert!(
                changed
                    .as_ref()
                    .err()
                    .is_none_or(|error| !error.cause.contains("decoder failed")),
                "{changed:?}"
            );
            read += usize::from(changed.is_ok());
        }
    }
    assert!(read > 100);
}

#[test]
fn nesting_is_read_to_its_limit_and_refused_beyond() {
    let nested = |depth: usize| {
        document(&format!(
            "{}<rect width='40' height='40'/>{}",
            "<g>".repeat(depth),
            "</g>".repeat(depth)
        ))
    };
    Shown::of(parse(&nested(limits::DEPTH - 1)).unwrap()).has(20, 20, BLACK);
    refused(
        &nested(limits::DEPTH),
        Limit,
        "the nesting is deeper than the limit of 1000",
    );
    refused(&nested(200_000), Limit, "the nesting is deeper");
    let masks = chain(5000, |own, inner| {
        format!("<mask id='m{own}' mask='url(#m{inner})'/>")
    });
    refused(&document(&masks), Limit, "the nesting is deeper");
}

#[test]
fn what_multiplies_is_refused_before_it_does() {
    let too_many = "more elements than the limit";
    let uses = chain(12, |own, inner| {
        format!(
            "<g id='g{own}'>{}</g>",
            format!("<use href='#g{inner}'/>").repeat(10)
        )
    });
    refused(&document(&uses), Limit, too_many);

    let zigzag = "L1 1L2 0".repeat(100);
    let markers = chain(5, |own, inner| {
        format!(
            "<marker id='m{own}'><path class='c{inner}' d='M0 0{zigzag}'/></marker><style>.c{own}{{marker:url(#m{own})}}</style>"
        )
    });
    refused(&document(&markers), Limit, too_many);

    let doubled = chain(7, |own, inner| {
        format!("<feBlend in='r{inner}' in2='r{inner}' result='r{own}'/>")
    });
    let filter = format!(
        "<filter id='f'>{doubled}</filter><rect width='9' height='9' filter='url(#f) url(#f) url(#f)'/>"
    );
    refused(&document(&filter), Limit, "more layers than the limit");

    refused(
        &document("<path d='M0 0A1e200 1e200 0 1 1 1 1'/>"),
        Limit,
        "its paths and images are larger",
    );

    let entity = format!("<!DOCTYPE svg [<!ENTITY a '{}'>]>", "x".repeat(100_000));
    refused(
        &(entity + &document(&format!("<title>{}</title>", "&a;".repeat(10_000)))),
        Limit,
        "its entities",
    );

    let styled = format!(
        "<style>{}</style>{}",
        "a{fill:red}".repeat(20_000),
        "<g/>".repeat(20_000)
    );
    refused(&document(&styled), Limit, "style rules");
}

#[test]
fn a_vast_number_leaves_only_its_element_out() {
    let drawing = parse(&document(
        "<rect width='9' height='9' transform='scale(1e30)'/><rect width='40' height='40'/>",
    ))
    .unwrap();
    assert_eq!(drawing.warnings().len(), 1);
    Shown::of(drawing).has(20, 20, BLACK);
}

#[test]
fn what_is_inherited_counts_for_each_shape() {
    let shapes = "<path d='M0 0L1 1'/>".repeat(10);
    for (element, property) in [("marker", "marker-start"), ("pattern", "fill")] {
        let links = chain(9, |own, last| {
            format!("<{element} id='e{own}'><g {property}='url(#e{last})'>{shapes}</g></{element}>")
        });
        let body = format!("{links}<path d='M0 0L1 1' {property}='url(#e9)'/>");
        refused(&document(&body), Limit, "elements");
    }
}

#[test]
fn what_takes_more_than_linear_time_is_refused() {
    let text = format!(
        "<text>{}</text>",
        "<tspan>ab</tspan>".repeat(limits::TEXT_BYTES)
    );
    refused(&document(&text), Limit, "art.svg:2:1: a `<text>` is longer");
    let selector = format!("<style>x{} rect {{fill: red}}</style>", " g".repeat(14));
    let nest = format!("{selector}{}<rect/>{}", "<g>".repeat(40), "</g>".repeat(40));
    refused(&document(&nest), Limit, "more ancestors than the limit");
}

#[test]
fn a_long_entity_does_not_count_for_a_short_one() {
    let entities = format!(
        "<!DOCTYPE svg [<!ENTITY a '{}'><!ENTITY b 'x'>]>",
        "x".repeat(100_000)
    );
    let body = format!("<title>&a;{}</title>", "&b;".repeat(10_000));
    assert!(parse(&(entities + &document(&body))).is_ok());
}

#[test]
fn a_filter_that_doubles_at_each_step_is_left_out() {
    let doubled = chain(60, |own, inner| {
        format!("<feBlend in='r{inner}' in2='r{inner}' result='r{own}'/>")
    });
    let body =
        format!("<filter id='f'>{doubled}</filter><rect width='9' height='9' filter='url(#f)'/>");
    let drawing = parse(&document(&body)).unwrap();
    assert!(
        drawing.warnings()[0]
            .to_string()
            .contains("more than 256 copies")
    );
    Shown::of(drawing).has(4, 4, BLACK);
}
