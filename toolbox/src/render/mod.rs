//! `nset render`.

mod args;
mod density;
mod image;
mod orbits;
mod shade;
mod window;

pub use args::Args;

use crate::facts::Facts;
use crate::legend::{set_colour, set_name};
use crate::lists::List;
use crate::number::Complex;
use crate::values::thread_pool;
use anyhow::Result;
use args::Kind;
use image::{Image, Rgb};
use mandelcert_cli::grouped;
use mandelcert_kernel::Set;
use orbits::Orbits;
use serde_json::{Value, json};
use shade::{Curve, Scene};
use window::Window;

const RABBIT: &str = "-0.122561166876653619975,0.744861766619744236593";

/// What a colour stands for.
struct Key {
    colour: Rgb,
    name: String,
    /// For dots, the roots in the window.
    roots: Option<u64>,
}

pub fn run(args: &Args) -> Result<u8> {
    args.check()?;
    let (input, window) = (List::open(&args.paths, args.read)?, args.window());
    let picture = input.create_output(&args.out)?;
    let table = args.counts.as_ref().map(|path| input.create_output(path)).transpose()?;
    let pool = thread_pool(args.threads)?;
    let mut facts = Facts::default();
    facts.point("centre", &window.centre);
    facts.add("width", window.width(), format!("{:.4e}", window.width()));

    let image = if args.kind == Kind::Density {
        let mut counts = vec![0; window.pixels()];
        facts.count("roots in view", window.locate(&input, |index, count| counts[index] += count)?);
        facts.count("most in a pixel", counts.iter().copied().max().unwrap_or(0));
        if let Some(table) = table {
            density::export(&window, &counts, table)?;
        }
        pool.install(|| density::paint(&window, &counts))
    } else {
        let (mut image, mut legend) = pool.install(|| background(args, &window))?;
        legend.extend(draw_roots(&mut image, &window, input, args)?);
        add_legend(&mut facts, &legend);
        image
    };
    image.save(picture)?;
    facts.print(args.json)?;
    Ok(0)
}

fn background(args: &Args, window: &Window) -> Result<(Image, Vec<Key>)> {
    let iterations = args.iterations(window);
    let steps = iterations.max(Set::MAX_ORDER);
    let orbits = match args.kind {
        Kind::Julia => {
            let rabbit: Complex = crate::values::point(RABBIT).map_err(anyhow::Error::msg)?;
            Orbits::julia(&window.centre, args.c.as_ref().unwrap_or(&rabbit), steps, window.bits)
        }
        _ => Orbits::parameters(&window.centre, steps, window.bits),
    };
    let scene = Scene { window, orbits, iterations };
    let curves = if args.kind == Kind::Levels { curves(args)? } else { Vec::new() };
    let set = args.set.get().unwrap_or(Set::hyp(5)?);
    let image = Image::paint(window, |index| match args.kind {
        Kind::Roots | Kind::Density => scene.mandelbrot(window.offset(index)),
        Kind::Levels => scene.levels(window.offset(index), &curves),
        Kind::Julia => scene.julia(window.offset(index)),
        Kind::Newton => scene.newton(window.offset(index), set),
    });
    let key = |&Curve { set, level, colour }| Key {
        colour,
        name: format!("|P| = {level} for {set}"),
        roots: None,
    };
    Ok((image, curves.iter().map(key).collect()))
}

fn curves(args: &Args) -> Result<Vec<Curve>> {
    let (sets, levels) = match args.set.get() {
        Some(set) => (vec![set], &[0.5, 1.0, 2.0, 5.0, 50.0][..]),
        None => ((2..=11).map(Set::hyp).collect::<Result<_, _>>()?, &[2.0][..]),
    };
    let levels = if args.level.is_empty() { levels } else { &args.level };
    let count = sets.len() * levels.len();
    let pairs = sets.iter().flat_map(|&set| levels.iter().map(move |&level| (set, level)));
    let curve = |(index, (set, level))| Curve { set, level, colour: set_colour(index, count) };
    Ok(pairs.enumerate().map(curve).collect())
}

/// Draws the largest sets first, so that the dots of the others stay in sight.
fn draw_roots(image: &mut Image, window: &Window, input: List, args: &Args) -> Result<Vec<Key>> {
    let mut lists: Vec<_> = input.by_set(None).into_iter().collect();
    lists.sort_by_key(|(set, _)| set.map_or(u64::MAX, Set::count));
    let mut legend = Vec::new();
    for (index, (set, list)) in lists.iter().enumerate().rev() {
        let colour = match args.kind {
            Kind::Roots => set_colour(index, lists.len()),
            _ => [0; 3],
        };
        let mut hit = vec![false; window.pixels()];
        let roots = window.locate(list, |index, _| hit[index] = true)?;
        let room = window.pixels() as f64 / roots as f64;
        let radius = args.dot.unwrap_or((0.36 * room.powf(0.24)).clamp(0.5, 6.0));
        (0..hit.len()).filter(|&at| hit[at]).for_each(|at| image.dot(at, radius, colour));
        legend.push(Key { colour, name: set_name(*set), roots: Some(roots) });
    }
    legend.reverse();
    Ok(legend)
}

fn add_legend(facts: &mut Facts, legend: &[Key]) {
    let hex = |[red, green, blue]: Rgb| format!("#{red:02x}{green:02x}{blue:02x}");
    let entry =
        |key: &Key| json!({ "colour": hex(key.colour), "name": key.name, "roots": key.roots });
    facts.add("colours", legend.iter().map(entry).collect::<Value>(), legend.len());
    for Key { colour, name, roots } in legend {
        let roots = roots.map(|roots| format!(": {} in view", grouped(roots)));
        facts.line(format!("  {} {name}{}", hex(*colour), roots.unwrap_or_default()));
    }
}
