fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/pi/grammar.lalrpop");
    lalrpop::process_src()
}
