mod agreement;
mod bird;
mod line;
mod seen;
