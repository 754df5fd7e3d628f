/** For each worker's Gröbner kernel. Browsers end a tab that uses a few times as much. */
export const LIMIT_MEGABYTES = 1024;
