#pragma once

/* Lets HDF5 read h5py's compression="lzf", which it does not know by itself. Does nothing in a
 * build without liblzf. */
void kgs_register_lzf(void);
