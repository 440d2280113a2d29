//! `points`: a table as a spreadsheet saves it, or an earlier `results.csv`.

mod decimals;
mod header;
mod rows;

use std::collections::BTreeMap;

use super::MAX_POINTS;
use super::column::{Column, in_si, plain, quoted, split_numeral};
use super::loader::{Loader, Place};
use super::yaml::Node;
use crate::compile::plan::{Plan, Sort};
use crate::diagnostic::{Result, Span, error, read_text_within};
use crate::output::spreadsheet::unguarded;
use crate::run::Level;
use crate::units::Unit;
use decimals::Decimals;
use header::{Heading, Part};
use rows::Row;

const MAX_MIB: u64 = 512;

/// A cell of each row that holds a param's value, or a part of it.
struct Field {
    position: usize,
    path: Vec<Part>,
    unit: Option<String>,
    /// `None` for SI.
    scale: Option<Unit>,
}

pub(super) fn read(loader: &mut Loader, plan: &Plan, node: &Node) -> Result<Vec<Column>> {
    let path = loader.folder.join(loader.text(node, "the path of a table")?);
    let text = read_text_within(&path, MAX_MIB).map_err(|error| {
        loader.blame(node, error.hint("the path is relative to the study file"))
    })?;
    let file =
        loader.sources.add(path.display().to_string(), text.clone(), path.canonicalize().ok());
    let (header, body) = header::find(plan, file, &text).ok_or_else(|| {
        loader.blame(
            node,
            error!("`{}` is empty", path.display()).hint("its first row names the params"),
        )
    })?;
    let mut columns = columns(loader, plan, &header)?;
    let numeric = columns.iter().filter(|(column, _)| column.sort == Sort::Number);
    let positions: Vec<_> = numeric.flat_map(|(_, fields)| fields).map(|it| it.position).collect();
    let decimals = Decimals::of(body.clone(), &positions);

    for (count, row) in body.filter(|row| !row.is_comment()).enumerate() {
        let is_unnamed = |position| {
            position >= header.len() || (header.cell(position).is_empty() && position > 0)
        };
        if let Some(extra) = (0..row.len()).find(|&it| is_unnamed(it) && !row.cell(it).is_empty()) {
            return Err(error!("this cell has no heading").at(row.span(extra)).hint(
                "if commas mark decimals here, part the cells by semicolons or use decimal points",
            ));
        }
        if count == MAX_POINTS {
            return Err(error!("this study has more than {MAX_POINTS} points").at(row.span(0)));
        }
        for (column, fields) in &mut columns {
            let level = level(loader, column, fields, &row, decimals)?;
            column.levels.push(level);
        }
    }
    if columns.iter().all(|(column, _)| column.levels.is_empty()) {
        return Err(error!("this table has no points")
            .at(header.span(0))
            .hint("each row under the header is one"));
    }
    Ok(columns.into_iter().map(|(column, _)| column).collect())
}

fn columns(loader: &mut Loader, plan: &Plan, header: &Row) -> Result<Vec<(Column, Vec<Field>)>> {
    let mut columns: Vec<(Column, Vec<Field>)> = Vec::new();
    for position in (0..header.len()).filter(|&position| !header.cell(position).is_empty()) {
        let (Heading { name, path, unit }, span) =
            (Heading::of(header.cell(position)), header.span(position));
        let Some(name) = header::param(plan, &name).map_err(|error| error.at(span))? else {
            continue;
        };
        let is_further_part = |(column, fields): &(Column, Vec<Field>)| {
            column.name == name && fields.iter().all(|field| field.path != path)
        };
        let place = match columns.iter().position(is_further_part) {
            Some(place) => place,
            None => {
                columns.push((loader.claim(plan, name, Place::Cell(span))?, Vec::new()));
                columns.len() - 1
            }
        };
        let (column, fields) = &mut columns[place];
        let scale = unit.as_deref().filter(|&unit| unit != column.unit);
        let scale = scale
            .map(|text| header::unit(column, text))
            .transpose()
            .map_err(|error| error.at(span))?;
        let unit = scale.as_ref().map(|scale| scale.text.clone()).or(unit);
        fields.push(Field { position, path, unit, scale });
    }
    if columns.is_empty() {
        return Err(error!("this header names no param").at(header.span(0)));
    }
    Ok(columns)
}

fn level(
    loader: &mut Loader,
    column: &mut Column,
    fields: &[Field],
    row: &Row,
    decimals: Decimals,
) -> Result<Level> {
    let mut pieces = Vec::new();
    for field in fields.iter().filter(|field| !row.cell(field.position).is_empty()) {
        let (cell, span) = (row.cell(field.position), || row.span(field.position));
        let mut text = unguarded(cell);
        if column.sort == Sort::Number {
            text = decimals.with_point(plain(&text)).map_err(|error| error.at(span()))?;
        }
        let numeral = split_numeral(&text).filter(|(_, rest)| rest.is_empty()).map(|it| it.0);
        let number = match (numeral, &field.unit) {
            _ if column.sort != Sort::Number => Ok(None),
            (Some(numeral), Some(_)) => in_si(numeral, field.scale.as_ref()).map(Some),
            (Some(_), None) => column.quantity(&text).map_err(|error| {
                let usual = column.dimension.usual_unit();
                error.maybe_hint(
                    (!usual.is_empty())
                        .then(|| format!("or give it in the header: `{} [{usual}]`", column.name)),
                )
            }),
            (None, _) => column.quantity(&text),
        };
        let expression = match (number.map_err(|error| error.at(span()))?, &field.unit) {
            (Some(number), _) if fields.len() == 1 && field.path.is_empty() => {
                return Ok(Level::Number(number));
            }
            (Some(number), _) => with_unit(&format!("{number:?}"), &column.unit),
            (None, Some(unit)) if column.sort == Sort::Number => {
                format!("({text}) * {}", with_unit("1", unit))
            }
            (None, _) if column.sort == Sort::Text && text != cell => quoted(&text),
            (None, _) => column.expression(&text),
        };
        pieces.push((&field.path[..], expression));
    }
    let span: Span = row.span(fields[0].position);
    let expression = assemble(&pieces).ok_or_else(|| {
        let lack = if pieces.is_empty() { "no value" } else { "only part of a value" };
        error!("this row has {lack} for `{}`", column.name)
            .at(span)
            .hint("fill it in, or remove the row")
    })?;
    loader.level(column, &expression, Place::Cell(span))
}

/// In the script's language, where a header's `1/m` or `V*m^-1*s` cannot follow a number.
fn with_unit(numeral: &str, unit: &str) -> String {
    if let Some(below) = unit.strip_prefix("1/") {
        return format!("{numeral} / 1 {below}");
    }
    if !unit.contains(['*', '.']) {
        return format!("{numeral} {unit}");
    }
    unit.split('*').fold(numeral.to_owned(), |product, factor| {
        let (symbol, power) = factor.split_once('^').unwrap_or((factor, "1"));
        format!("{product} * (1 {symbol})^({power})")
    })
}

/// A complex number or a list, from the cells that `results.csv` spreads it over.
fn assemble(pieces: &[(&[Part], String)]) -> Option<String> {
    match pieces {
        [] => return None,
        [([], whole)] => return Some(whole.clone()),
        [([Part::Re], re), ([Part::Im], im)] | [([Part::Im], im), ([Part::Re], re)] => {
            let is_real = split_numeral(im).is_some_and(|(numeral, _)| numeral == "0.0");
            return Some(if is_real {
                re.trim().to_owned()
            } else {
                format!("{re} + 1j * ({im})")
            });
        }
        _ => {}
    }
    let mut items = BTreeMap::<usize, Vec<_>>::new();
    for (path, text) in pieces {
        let (Part::Index(index), rest) = path.split_first()? else { return None };
        items.entry(*index).or_default().push((rest, text.clone()));
    }
    let items = items
        .iter()
        .enumerate()
        .map(|(turn, (&index, item))| assemble(item).filter(|_| turn == index));
    Some(format!("[{}]", items.collect::<Option<Vec<_>>>()?.join(", ")))
}
