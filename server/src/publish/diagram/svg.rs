//! A drawing as standalone SVG. It has no style sheet and no script, so it can stand inside a page with a
//! strict security policy. That page themes it through `color` and the class `paper`.

use super::caption::{self, Caption, FONT_SIZE, LINE_HEIGHT};
use super::drawing::{Arrow, Drawing, Line, Rect};
use super::graph::{Node, Shape, Stroke};
use super::measure::{BAR_WIDTH, RADIUS};
use crate::model::Target;
use crate::workspace::markup::xml_text;
use crate::workspace::output::FIGURE_MARK;

/// Dashes and gaps measure 2 to 4 mm (SD 6.8), which is 7.6 to 15.1 pixels.
const DASH: i32 = 8;
const LONGEST_DASH: i32 = 15;
const PAPER: &str = r#"class="paper" fill="white""#;
/// The margin at the right and the bottom of a single picture.
const MARGIN: i32 = 16;

impl Drawing {
    /// Returns what the elements stand for. The element with `data-item="3"` stands for the fourth item.
    pub fn items(&self) -> impl Iterator<Item = Target> {
        let names = self.boxes.iter().map(|(_, node)| &node.caption);
        let labels = self.labels.iter().map(|(_, caption)| caption);
        names.chain(labels).filter_map(|it| it.target)
    }

    pub fn svg(&self) -> String {
        self.svg_with_hyperlinks(MARGIN, &[])
    }

    /// Returns the SVG, where each box links to the number that it has in `hyperlinks`, if it has one.
    pub(super) fn svg_with_hyperlinks(&self, margin: i32, hyperlinks: &[Option<usize>]) -> String {
        let mut elements = self.opening_elements(margin);
        elements.extend(self.lines.iter().map(polyline));

        let mut item_count = 0;
        for (position, (rect, node)) in self.boxes.iter().enumerate() {
            let attribute = match node.shape {
                Shape::PageReference(page) => format!(r#" data-page="{page}""#),
                _ => next_item_attribute(&node.caption, &mut item_count),
            };
            let group = format!(r#"<g class="box"{attribute}>{}</g>"#, symbol(*rect, node));
            match hyperlinks.get(position) {
                Some(Some(number)) => elements.push(format!(r#"<a href="{number}">{group}</a>"#)),
                _ => elements.push(group),
            }
        }

        for (rect, label) in &self.labels {
            let attribute = next_item_attribute(label, &mut item_count);
            elements
                .push(format!(r#"<g class="label"{attribute}>{}</g>"#, text(*rect, label, Anchor::Start)));
        }
        for (x, y) in &self.circles {
            elements.push(format!(r#"<circle {PAPER} cx="{x}" cy="{y}" r="{RADIUS}"/>"#));
        }
        for Arrow { tip: (x, y), length } in &self.arrows {
            elements.push(format!(r#"<path d="M{x} {y}v-{length}M{x} {y}l-3 -7M{x} {y}l3 -7"/>"#));
        }
        elements.join("\n") + "\n</g>\n</svg>\n"
    }

    fn opening_elements(&self, margin: i32) -> Vec<String> {
        let (right, bottom) = self.extent();
        let width = right + margin;
        let height = bottom + margin;

        vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" color="black" fill="none" stroke="currentColor" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{FONT_SIZE}">"#
            ),
            format!("<title>{}</title>", xml_text(&self.title)),
            FIGURE_MARK.to_owned(),
            format!(r#"<rect {PAPER} stroke="none" width="{width}" height="{height}"/>"#),
            // Thin lines are sharp in the middle of a pixel.
            r#"<g transform="translate(0.5 0.5)">"#.to_owned(),
        ]
    }
}

/// Returns the attribute `data-item` with the next number, or nothing if the caption stands for nothing.
fn next_item_attribute(caption: &Caption, item_count: &mut usize) -> String {
    if caption.target.is_none() {
        return String::new();
    }
    let attribute = format!(r#" data-item="{item_count}""#);
    *item_count += 1;
    attribute
}

fn polyline(line: &Line) -> String {
    let points: Vec<String> = line.points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    let style = match line.stroke {
        Stroke::Solid => String::new(),
        Stroke::Dashed => dashes(line.segments().map(|it| it.width() + it.height()).sum()),
        Stroke::Thick => r#" stroke-width="3" stroke-linecap="square""#.to_owned(),
    };
    format!(r#"<polyline points="{}"{style}/>"#, points.join(" "))
}

/// Returns the attribute that dashes a line of this length. The dashes are stretched so that one lies at each end,
/// since a gap there would part the line from its box or its circle.
fn dashes(length: i32) -> String {
    let gaps = ((length - DASH) / (2 * DASH)).max(1);
    let dash = f64::from(length - gaps * DASH) / f64::from(gaps + 1);
    format!(r#" stroke-dasharray="{:.2} {DASH}""#, dash.clamp(DASH.into(), LONGEST_DASH.into()))
}

/// Draws a box with its text.
fn symbol(rect: Rect, node: &Node) -> String {
    let name_in = |rect: Rect| text(rect, &node.caption, Anchor::Middle);
    let left_bar = rect.left + BAR_WIDTH;
    let right_bar = rect.right - BAR_WIDTH;
    let middle = (rect.top + rect.bottom) / 2;

    match node.shape {
        Shape::Entity => frame(rect, "") + &name_in(rect),
        Shape::Defined => dashed_frame(rect) + &name_in(rect),
        Shape::Select => {
            let bar = vertical_bar(rect, left_bar, &dashes(rect.height()));
            dashed_frame(rect) + &bar + &name_in(Rect { left: left_bar, ..rect })
        }
        Shape::Enumeration => {
            let bar = vertical_bar(rect, right_bar, &dashes(rect.height()));
            dashed_frame(rect) + &bar + &name_in(Rect { right: right_bar, ..rect })
        }
        Shape::Simple => {
            let bar = vertical_bar(rect, right_bar, "");
            frame(rect, "") + &bar + &name_in(Rect { right: right_bar, ..rect })
        }
        Shape::Omitted => String::new(),
        Shape::Elsewhere | Shape::PageReference(_) => frame(rect, r#" rx="11""#) + &name_in(rect),
        Shape::Constraint => {
            let rx = rect.width() / 2;
            let ry = rect.height() / 2;
            let centre = rect.left + rx;
            format!(r#"<ellipse {PAPER} cx="{centre}" cy="{middle}" rx="{rx}" ry="{ry}"/>"#) + &name_in(rect)
        }
        Shape::Used => frame(rect, "") + &imported_name(rect, node),
        Shape::Referenced => dashed_frame(rect) + &imported_name(rect, node),
        Shape::Schema => {
            let divider = format!(r#"<path d="M{} {middle}H{}"/>"#, rect.left, rect.right);
            frame(rect, "") + &divider + &name_in(Rect { bottom: middle, ..rect })
        }
    }
}

/// Draws the inside of an imported item's box: its name in a rounded frame, and its alias below that.
fn imported_name(rect: Rect, node: &Node) -> String {
    let middle = (rect.top + rect.bottom) / 2;
    let half_height = node.caption.height() / 2 + 3;
    let rounded = Rect { top: middle - half_height, bottom: middle + half_height, ..rect };
    let mut svg = frame(rounded, r#" rx="10""#) + &text(rounded, &node.caption, Anchor::Middle);

    if let Some(alias) = &node.alias {
        let top = rounded.bottom + 1;
        svg += &text(Rect { top, bottom: top + alias.height(), ..rect }, alias, Anchor::Middle);
    }
    svg
}

fn frame(rect: Rect, attributes: &str) -> String {
    let Rect { left, top, .. } = rect;
    let width = rect.width();
    let height = rect.height();
    format!(r#"<rect {PAPER} x="{left}" y="{top}" width="{width}" height="{height}"{attributes}/>"#)
}

/// Draws each side by itself, so that all four corners are solid.
fn dashed_frame(rect: Rect) -> String {
    let Rect { left, top, right, bottom } = rect;
    let horizontal =
        format!(r#"<path d="M{left} {top}H{right}M{left} {bottom}H{right}"{}/>"#, dashes(rect.width()));
    let vertical =
        format!(r#"<path d="M{left} {top}V{bottom}M{right} {top}V{bottom}"{}/>"#, dashes(rect.height()));
    frame(rect, r#" stroke="none""#) + &horizontal + &vertical
}

fn vertical_bar(rect: Rect, x: i32, attributes: &str) -> String {
    format!(r#"<path d="M{x} {}V{}"{attributes}/>"#, rect.top, rect.bottom)
}

#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
}

/// Draws a caption halfway between the top and the bottom of `rect`.
fn text(rect: Rect, caption: &Caption, anchor: Anchor) -> String {
    let (x, anchor) = match anchor {
        Anchor::Start => (rect.left, ""),
        Anchor::Middle => ((rect.left + rect.right) / 2, r#" text-anchor="middle""#),
    };
    let mut baseline = (rect.top + rect.bottom - caption.height() + LINE_HEIGHT) / 2 + FONT_SIZE / 3;

    let mut position = String::new();
    let mut content = String::new();
    if caption.break_count() == 0 {
        position = position_attributes(&caption.text, x, baseline);
        content = xml_text(&caption.text);
    } else {
        for line in caption.lines() {
            content +=
                &format!("<tspan{}>{}</tspan>", position_attributes(line, x, baseline), xml_text(line));
            baseline += LINE_HEIGHT;
        }
    }
    format!(r#"<text{position}{anchor} fill="currentColor" stroke="none">{content}</text>"#)
}

/// Returns the attributes that place a line of text. Its room is enough for the widest font, but a renderer is
/// asked to give it the width that it has in Helvetica.
fn position_attributes(line: &str, x: i32, y: i32) -> String {
    let length = caption::width(line.trim_end()) * 7 / 8;
    format!(r#" x="{x}" y="{y}" textLength="{length}" lengthAdjust="spacingAndGlyphs""#)
}
