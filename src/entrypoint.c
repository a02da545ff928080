/* R looks for this symbol. Calling into Rust from here also keeps the static library linked. */

void R_init_palmstat_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_palmstat(void *dll) {
    register_extendr_panic_hook();
    R_init_palmstat_extendr(dll);
}
