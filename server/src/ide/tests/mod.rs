mod definition;
mod hover;
mod symbols;
