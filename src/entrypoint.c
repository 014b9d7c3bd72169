/* Hands the registration of routines over to Rust. Calling it also keeps the static library linked. */

void R_init_ferrospec_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_ferrospec(void *dll) {
  register_extendr_panic_hook();
  R_init_ferrospec_extendr(dll);
}
