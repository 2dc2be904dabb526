// The results of signal, coverage and backscatter as text and netCDF, for clients.

export * from '../../output/radio-netcdf.ts';
export * from '../../output/text/radio-text.ts';
