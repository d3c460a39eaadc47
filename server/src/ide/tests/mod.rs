mod definition;
mod fixes;
mod hover;
mod mappings;
mod symbols;
