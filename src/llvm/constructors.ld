/* Takes LLVM's static constructors out of the list that runs before main, and names them for src/main.rs.
   Without LLVM the section is empty. Its type then tells the linker that it still belongs among its neighbours. */
SECTIONS {
  .llvm_init_array (TYPE = SHT_INIT_ARRAY) : ALIGN(8) {
    polyc_llvm_constructors = .;
    KEEP(*libllvm_sys*.rlib:*(.init_array))
    polyc_llvm_constructors_end = .;
  }
}
INSERT BEFORE .init_array;
