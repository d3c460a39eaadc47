//! A drawing as standalone SVG. It has no style sheet and no script, so it can stand inside a page with a
//! strict security policy; that page themes it through `color` and the class `paper`.

use super::caption::{self, Caption, FONT, LINE};
use super::drawing::{Drawing, Line, Rect};
use super::graph::{Node, Shape, Stroke};
use super::measure::{BAR, RADIUS};
use crate::model::Target;
use crate::workspace::markup::xml_text;
use crate::workspace::output::FIGURE_MARK;

/// Dashes and gaps measure 2 to 4 mm (SD 6.8), which is 7.6 to 15.1 pixels.
const DASH: i32 = 8;
const LONGEST_DASH: i32 = 15;
const PAPER: &str = r#"class="paper" fill="white""#;

impl Drawing {
    /// What the elements stand for: one with `data-item="3"` stands for the fourth.
    pub fn items(&self) -> impl Iterator<Item = Target> {
        self.boxes
            .iter()
            .map(|it| &it.1.caption)
            .chain(self.labels.iter().map(|it| &it.1))
            .filter_map(|it| it.target)
    }

    pub fn svg(&self) -> String {
        self.linked_svg(16, &[])
    }

    /// `links` has for each box the number that it links to, if any.
    pub(super) fn linked_svg(&self, margin: i32, links: &[Option<usize>]) -> String {
        let (width, height) = (self.extent().0 + margin, self.extent().1 + margin);
        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" color="black" fill="none" stroke="currentColor" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{FONT}">"#
            ),
            format!("<title>{}</title>", xml_text(&self.title)),
            FIGURE_MARK.to_owned(),
            format!(r#"<rect {PAPER} stroke="none" width="{width}" height="{height}"/>"#),
            // Thin lines are sharp in the middle of a pixel.
            r#"<g transform="translate(0.5 0.5)">"#.to_owned(),
        ];
        for line in &self.lines {
            parts.push(polyline(line));
        }
        let mut items = 0..;
        let mut group = |class: &str, caption: &Caption, content: String| {
            let item = caption.target.and_then(|_| items.next()).map(|it| format!(r#" data-item="{it}""#));
            format!(r#"<g class="{class}"{}>{content}</g>"#, item.unwrap_or_default())
        };
        for (at, (rect, node)) in self.boxes.iter().enumerate() {
            let drawn = match node.shape {
                Shape::PageReference(page) => {
                    format!(r#"<g class="box" data-page="{page}">{}</g>"#, shape(*rect, node))
                }
                _ => group("box", &node.caption, shape(*rect, node)),
            };
            parts.push(
                links
                    .get(at)
                    .copied()
                    .flatten()
                    .map_or(drawn.clone(), |it| format!(r#"<a href="{it}">{drawn}</a>"#)),
            );
        }
        parts.extend(self.labels.iter().map(|(rect, it)| group("label", it, text(*rect, it, Anchor::Start))));
        parts.extend(
            self.circles.iter().map(|(x, y)| format!(r#"<circle {PAPER} cx="{x}" cy="{y}" r="{RADIUS}"/>"#)),
        );
        parts.extend(
            self.arrows.iter().map(|((x, y), length)| {
                format!(r#"<path d="M{x} {y}v-{length}M{x} {y}l-3 -7M{x} {y}l3 -7"/>"#)
            }),
        );
        parts.join("\n") + "\n</g>\n</svg>\n"
    }
}

fn polyline(line: &Line) -> String {
    let points: Vec<String> = line.points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    let style = match line.stroke {
        Stroke::Solid => String::new(),
        Stroke::Dashed => dashes(
            line.points.windows(2).map(|it| (it[1].0 - it[0].0).abs() + (it[1].1 - it[0].1).abs()).sum(),
        ),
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

/// Draws each side by itself, so that all four corners are solid.
fn dashed_frame(rect: Rect) -> String {
    let Rect { left, top, right, bottom } = rect;
    let level =
        format!(r#"<path d="M{left} {top}H{right}M{left} {bottom}H{right}"{}/>"#, dashes(right - left));
    let upright =
        format!(r#"<path d="M{left} {top}V{bottom}M{right} {top}V{bottom}"{}/>"#, dashes(bottom - top));
    frame(rect, r#" stroke="none""#) + &level + &upright
}

#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
}

/// Its room is enough for the widest font. A renderer that can is asked for Helvetica's width, whatever its font.
fn text(rect: Rect, caption: &Caption, anchor: Anchor) -> String {
    let (x, anchor) = match anchor {
        Anchor::Start => (rect.left, ""),
        Anchor::Middle => ((rect.left + rect.right) / 2, r#" text-anchor="middle""#),
    };
    let first = (rect.top + rect.bottom - caption.height() + LINE) / 2 + FONT / 3;
    let place = |line: &str, at: i32| {
        format!(
            r#" x="{x}" y="{}" textLength="{}" lengthAdjust="spacingAndGlyphs""#,
            first + at * LINE,
            caption::width(line.trim_end()) * 7 / 8
        )
    };
    let (own, inside) = match caption.lines().nth(1) {
        None => (place(&caption.text, 0), xml_text(&caption.text)),
        Some(_) => (
            String::new(),
            caption
                .lines()
                .zip(0..)
                .map(|(it, at)| format!("<tspan{}>{}</tspan>", place(it, at), xml_text(it)))
                .collect(),
        ),
    };
    format!(r#"<text{own}{anchor} fill="currentColor" stroke="none">{inside}</text>"#)
}

fn frame(Rect { left, top, right, bottom }: Rect, more: &str) -> String {
    format!(
        r#"<rect {PAPER} x="{left}" y="{top}" width="{}" height="{}"{more}/>"#,
        right - left,
        bottom - top
    )
}

fn shape(rect: Rect, node: &Node) -> String {
    let (Rect { left, top, right, bottom }, name) = (rect, &node.caption);
    let text = |rect: Rect, caption: &Caption| text(rect, caption, Anchor::Middle);
    let bar = |x: i32, style: &str| format!(r#"<path d="M{x} {top}V{bottom}"{style}/>"#);
    let (middle, before_bar) = ((top + bottom) / 2, Rect { right: right - BAR, ..rect });
    match node.shape {
        Shape::Entity => frame(rect, "") + &text(rect, name),
        Shape::Defined => dashed_frame(rect) + &text(rect, name),
        Shape::Select => {
            dashed_frame(rect)
                + &bar(left + BAR, &dashes(bottom - top))
                + &text(Rect { left: left + BAR, ..rect }, name)
        }
        Shape::Enumeration => {
            dashed_frame(rect) + &bar(right - BAR, &dashes(bottom - top)) + &text(before_bar, name)
        }
        Shape::Simple => frame(rect, "") + &bar(right - BAR, "") + &text(before_bar, name),
        Shape::Omitted => String::new(),
        Shape::Elsewhere | Shape::PageReference(_) => frame(rect, r#" rx="11""#) + &text(rect, name),
        Shape::Constraint => {
            let (across, down) = ((right - left) / 2, (bottom - top) / 2);
            format!(r#"<ellipse {PAPER} cx="{}" cy="{middle}" rx="{across}" ry="{down}"/>"#, left + across)
                + &text(rect, name)
        }
        Shape::Used | Shape::Referenced => {
            let half = name.height() / 2 + 3;
            let oval = Rect { top: middle - half, bottom: middle + half, ..rect };
            let alias = node.alias.as_ref().map(|it| {
                text(Rect { top: oval.bottom + 1, bottom: oval.bottom + it.height() + 1, ..rect }, it)
            });
            let outer = if node.shape == Shape::Used { frame(rect, "") } else { dashed_frame(rect) };
            outer + &frame(oval, r#" rx="10""#) + &text(oval, name) + &alias.unwrap_or_default()
        }
        Shape::Schema => {
            frame(rect, "")
                + &format!(r#"<path d="M{left} {middle}H{right}"/>"#)
                + &text(Rect { bottom: middle, ..rect }, name)
        }
    }
}
