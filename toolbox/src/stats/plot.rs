//! The histogram of least distances, as SVG.

use super::measure::Figures;
use anyhow::{Result, bail};
use plotters::prelude::*;

/// One line for each set: log10 of the least distance against k.
pub fn svg(sets: &[Figures]) -> Result<String> {
    let line = |figures: &Figures| -> Vec<(i32, f64)> {
        let points = figures.bins.iter().filter_map(|bin| Some((bin.k, bin.least?.log10())));
        points.filter(|(_, log)| log.is_finite()).collect()
    };
    let all: Vec<_> = sets.iter().flat_map(line).collect();
    let Some(last) = all.iter().map(|&(k, _)| k).max() else {
        bail!("there is nothing to plot: no strip holds two distinct roots");
    };
    let logs = || all.iter().map(|&(_, log)| log);
    let low = logs().fold(f64::INFINITY, f64::min).floor();
    let high = logs().fold(low + 1.0, f64::max).ceil();

    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (900, 560)).into_drawing_area();
    area.fill(&WHITE)?;
    // The last fifth of the width is left free for the legend.
    let mut chart = ChartBuilder::on(&area)
        .caption("Least distance between roots, towards -2", ("sans-serif", 26))
        .margin(16)
        .x_label_area_size(56)
        .y_label_area_size(84)
        .build_cartesian_2d(-2..last + 1 + (last + 6) / 4, low..high)?;
    chart
        .configure_mesh()
        .x_desc("k, for the strip 4^(-k-1) < Re + 2 \u{2264} 4^-k")
        .y_desc("least distance")
        .x_labels(20)
        .y_labels(((high - low) as usize + 1).min(16))
        .y_label_formatter(&|log| format!("1e{log:.0}"))
        .label_style(("sans-serif", 17))
        .max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .draw()?;
    for (index, figures) in sets.iter().enumerate() {
        let [red, green, blue] = crate::legend::set_colour(index, sets.len());
        let style = RGBColor(red, green, blue).filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(line(figures), style).point_size(3))?
            .label(figures.name())
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(("sans-serif", (400 / sets.len() as u32).clamp(6, 17)))
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    area.present()?;
    drop((chart, area));
    Ok(text)
}
