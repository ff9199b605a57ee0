mod checks;
mod flaws;
mod live;
mod loopback;
