import {
  DefaultServiceRegistry,
  type LangiumCoreServices,
  type LangiumSharedCoreServices,
  type Module,
  type PartialLangiumCoreServices,
  type PartialLangiumSharedCoreServices,
  type URI,
} from 'langium';
import { WlanLexer } from './lexer.js';
import { LexerMessages, ParserMessages, WlanValueConverter } from './messages.js';

/** Our parts of the parser, for the language server and for the command line alike. */
export const SyntaxModule: Module<LangiumCoreServices, PartialLangiumCoreServices> = {
  parser: {
    Lexer: (services) => new WlanLexer(services),
    LexerErrorMessageProvider: () => new LexerMessages(),
    ParserErrorMessageProvider: () => new ParserMessages(),
    ValueConverter: () => new WlanValueConverter(),
  },
};

/** Searches find only `.wlan` files, but a file that the user opens is a scenario whatever its name. */
class OneLanguageRegistry extends DefaultServiceRegistry {
  override getServices(): LangiumCoreServices {
    return this.all[0];
  }

  override hasServices(uri: URI): boolean {
    return uri.path.endsWith('.wlan') || this.textDocuments?.get(uri) !== undefined;
  }
}

export const SharedSyntaxModule: Module<LangiumSharedCoreServices, PartialLangiumSharedCoreServices> = {
  ServiceRegistry: (services) => new OneLanguageRegistry(services),
};
