//! Prints figures beside their budgets, and fails the benchmark if any is missed.

use std::process::ExitCode;

#[derive(Default)]
pub struct Budgets {
    missed: Vec<String>,
}

impl Budgets {
    pub fn at_most(&mut self, name: &str, value: f64, unit: &str, budget: f64) {
        self.check(name, format!("{} {unit}", digits(value)), value <= budget, format!("at most {budget}"));
    }

    pub fn at_least(&mut self, name: &str, value: f64, unit: &str, budget: f64) {
        self.check(name, format!("{} {unit}", digits(value)), value >= budget, format!("at least {budget}"));
    }

    /// A time, in R and in seconds.
    pub fn time(&mut self, name: &str, seconds: f64, r_seconds: f64, budget_r: Option<f64>) {
        let figure = format!("{} R, {} s", digits(seconds / r_seconds), digits(seconds));
        match budget_r {
            Some(budget) => {
                self.check(name, figure, seconds / r_seconds <= budget, format!("at most {budget} R"))
            }
            None => println!("  {name:<52}{figure:>24}"),
        }
    }

    fn check(&mut self, name: &str, figure: String, is_met: bool, budget: String) {
        println!("  {name:<52}{:>24}   {budget}{}", figure.trim_end(), if is_met { "" } else { ": MISSED" });
        if !is_met {
            self.missed.push(name.into());
        }
    }

    pub fn exit_code(self) -> ExitCode {
        if self.missed.is_empty() {
            return ExitCode::SUCCESS;
        }
        eprintln!("Budgets missed: {}", self.missed.join("; "));
        ExitCode::FAILURE
    }
}

/// A whole number as it is, and any other with at least three significant digits.
fn digits(value: f64) -> String {
    let decimals =
        if value.fract() == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) };
    format!("{value:.*}", decimals as usize)
}
