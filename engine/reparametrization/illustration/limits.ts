/** A report is of use without its plots, so they may not hold it up for longer. */
export const PLOT_SECONDS = 30;
/** More curves in a plot, or more plots in a figure, are hard to read. */
export const MAX_CURVES = 4;
export const MAX_PANELS = 6;
/** Each experiment gets a plot, up to two screens of them. */
export const MAX_DRAWN_EXPERIMENTS = 12;
