export { checkExtension, checkPaths } from "../../lib/common/paths.ts";
