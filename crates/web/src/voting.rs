//! One step of one word's decoding.

use std::{error::Error, sync::Mutex};

use agcodes::{Code, Field};
use agcodes_lesson::{Lesson, code_table};
use serde_json::{Value, json};

use crate::Reply;

/// The menu of error values lists no more.
const MOST_VALUES: usize = 512;

/// The latest case, so that stepping through it decodes only once.
static LATEST: Mutex<Option<Case>> = Mutex::new(None);

struct Case {
    /// The code's name, the message and the damage, as the page's address has them.
    texts: [String; 3],
    lesson: Lesson,
    /// What all its steps share.
    facts: Value,
}

pub fn answer(request: &Value) -> Reply {
    let texts = ["code", "message", "damage"].map(|key| request[key].as_str().unwrap_or("").into());
    let mut latest = LATEST.lock().expect("a panic ends the module");
    let case = match latest.take().filter(|case| case.texts == texts) {
        Some(case) => latest.insert(case),
        None => latest.insert(Case::new(texts)?),
    };
    let last = case.lesson.steps() - 1;
    let index = request["step"].as_f64().map_or(0, |step| last.min(step as usize));
    let step = case.lesson.step(index, request["entries"] == true);
    let reply = json!({
        "facts": case.facts,
        "step": index,
        "chapter": step.chapter,
        "title": step.title,
        "sentence": step.sentence,
        "hasOptionalEntries": step.has_optional_entries,
        "isAboutTheGrid": step.is_about_the_grid,
        "grid": step.grid,
        "figure": step.figure,
    });
    Ok((reply, Vec::new()))
}

impl Case {
    fn new(texts: [String; 3]) -> Result<Self, Box<dyn Error>> {
        let code: Code = texts[0].parse()?;
        code.check_traceable()?;
        let mut message = items(&texts[1])
            .map(|item| symbol(code.field(), item))
            .collect::<Result<Vec<_>, _>>()?;
        if message.is_empty() {
            message = vec![1; code.k()];
        }
        let (mut error, mut erasures) = (vec![0; code.n()], Vec::new());
        for item in items(&texts[2]) {
            let misread = || {
                let last = code.n() - 1;
                format!(
                    "invalid damage `{item}`: expected a position up to {last} \
                     with a symbol or e, as in 0:1,3:e"
                )
            };
            let (position, value) = item.split_once(':').ok_or_else(misread)?;
            let position = position.parse().ok().filter(|&p| p < code.n()).ok_or_else(misread)?;
            match value {
                "e" => erasures.push(position),
                _ => error[position] = symbol(code.field(), value)?,
            }
        }
        let lesson = Lesson::of_transmission(&code, &message, &error, &erasures)?;
        let values = code.field().elements().take(MOST_VALUES);
        let facts = json!({
            "summary": format!(
                "[{}, {}, ≥{}] over {}, radius {}",
                code.n(), code.k(), code.distance(), code.field(), code.radius()
            ),
            "table": code_table(&code),
            "k": code.k(),
            "symbols": values.map(|value| code.field().display(value)).collect::<Value>(),
            "steps": lesson.steps(),
            "chapters": lesson.chapters(),
        });
        Ok(Self { texts, lesson, facts })
    }
}

/// Brackets are let pass, as a word is often copied with them.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;()[]".contains(letter);
    list.split(is_separator).filter(|item| !item.is_empty())
}

/// A number, or an element as the page writes it.
fn symbol(field: &Field, text: &str) -> Result<u16, String> {
    let written = || field.elements().find(|&element| field.display(element) == text);
    text.parse().ok().or_else(written).ok_or_else(|| {
        let powers = if field.degree() > 1 { ", or a power such as α²" } else { "" };
        format!("invalid symbol `{text}`: expected a number below {}{powers}", field.order())
    })
}
