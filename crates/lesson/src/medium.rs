//! How a drawing goes into a page.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::markup::{ICON_CENTRE, escape};

const NAMESPACE: &str = "xmlns=\"http://www.w3.org/2000/svg\"";
const TEXT_STYLE: &str = "font-family=\"sans-serif\" text-anchor=\"middle\" fill=\"currentColor\"";

#[derive(Clone, Copy)]
pub enum Medium {
    /// SVG among the HTML. It takes the page's text colour, and a script can reach its parts.
    Inline,
    /// An `<img>` that holds the SVG. Jupyter strips inline SVG from a notebook that it does not
    /// trust, but keeps images. An image cannot see the page's colours, so it is black on white.
    Image,
}

/// SVG elements, and what a page needs to know to place them.
pub struct Drawing<'a> {
    pub body: String,
    pub extent: (f32, f32),
    /// The drawing shrinks to fit its box, down to this scale. Past that, the box scrolls.
    pub least_scale: f32,
    /// What it shows, for those who cannot see it.
    pub description: &'a str,
    /// The further attributes of the inline `<svg>`.
    pub attributes: &'a str,
}

impl Medium {
    /// A page may limit the width of an inline picture with the CSS property `--picture-side`.
    pub fn picture(self, drawing: Drawing) -> String {
        let Drawing { body, extent: (width, height), description, attributes, .. } = &drawing;
        let least = width * drawing.least_scale;
        let style = format!("display:block;min-width:{least:.0}px;height:auto");
        let picture = match self {
            Self::Inline => format!(
                "<svg {NAMESPACE} viewBox=\"0 0 {width} {height}\" width=\"{width}\" {attributes} \
                 aria-label=\"{description}\" {TEXT_STYLE} \
                 style=\"{style};max-width:min(100%,var(--picture-side,100%))\">{body}</svg>"
            ),
            Self::Image => {
                image(body, drawing.extent, description, &format!("{style};max-width:100%"))
            }
        };
        format!("<div class=\"scroll\" style=\"overflow:auto\">{picture}</div>")
    }

    /// Each entry is a drawing around [`ICON_CENTRE`], and its meaning.
    pub fn legend(self, entries: &[(String, &str)]) -> String {
        let (width, height) = (2.0 * ICON_CENTRE.0, 2.0 * ICON_CENTRE.1);
        let style = "display:inline;vertical-align:middle";
        let entry = |(body, meaning): &(String, &str)| {
            let icon = match self {
                Self::Inline => format!(
                    "<svg width=\"{width}\" height=\"{height}\" aria-hidden=\"true\" {TEXT_STYLE} \
                     style=\"{style}\">{body}</svg>"
                ),
                Self::Image => image(body, (width, height), "", style),
            };
            format!(
                "<span style=\"display:inline-block;margin-right:1.2em\">{icon} {meaning}</span>"
            )
        };
        let entries: String = entries.iter().map(entry).collect();
        format!("<p class=\"legend\" style=\"font-size:0.85em\">{entries}</p>")
    }
}

fn image(body: &str, (width, height): (f32, f32), description: &str, style: &str) -> String {
    let svg = format!(
        "<svg {NAMESPACE} viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         color=\"black\" {TEXT_STYLE}><rect width=\"100%\" height=\"100%\" fill=\"white\"/>\
         {body}</svg>"
    );
    let (source, description) = (BASE64_STANDARD.encode(svg), escape(description));
    format!(
        "<img src=\"data:image/svg+xml;base64,{source}\" alt=\"{description}\" style=\"{style}\">"
    )
}
