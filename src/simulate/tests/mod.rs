mod agreement;
mod bird;
mod line;
mod outcome;
mod seen;
mod tables;
