//! Text in a CSV file that a spreadsheet must not run as a formula.
//!
//! An apostrophe makes a cell text. Where the list separator is a semicolon, a cell also begins
//! after each of those.

/// On one line, with an apostrophe wherever a formula could begin.
pub(crate) fn guarded(text: &str) -> String {
    let guard = |cell: &str| if needs_guard(cell) { format!("'{cell}") } else { cell.to_owned() };
    text.replace(char::is_control, " ").split(';').map(guard).collect::<Vec<_>>().join(";")
}

/// Without the apostrophes that [`guarded`] adds.
pub(crate) fn unguarded(text: &str) -> String {
    let bare =
        |cell| str::strip_prefix(cell, '\'').filter(|rest| needs_guard(rest)).unwrap_or(cell);
    text.split(';').map(bare).collect::<Vec<_>>().join(";")
}

/// Whether a spreadsheet would run a cell, or reading it back would take its apostrophe for a guard.
fn needs_guard(cell: &str) -> bool {
    cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'')
        .starts_with(['=', '+', '-', '@'])
}
