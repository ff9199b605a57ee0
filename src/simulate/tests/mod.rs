mod agreement;
mod line;
mod seen;
