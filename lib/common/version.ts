/** The version of nearfar, as in package.json. */
export const VERSION = "0.2.0";
