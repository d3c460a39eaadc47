mod hints;
mod imports;
mod incremental;
mod names;
