/** The keys whose values name a file or a folder. */
export const PATH_KEYS: readonly string[] = ['file', 'dataDir', 'modipFile', 'coefficients'];
