mod definition;
mod fixes;
mod hover;
mod symbols;
