// Results as netCDF, for clients.

export * from '../../output/netcdf.ts';
