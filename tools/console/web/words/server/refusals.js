/** Why a request, a form or an import is refused. @type {Record<string, string>} */
export default {
  // Forms
  required: "obrigatório",
  "required {}": "obrigatório {*0}",
  "no such field": "este campo não existe",
  "too many values": "valores demais",
  "longer than {} bytes": "passa de {0} bytes",
  "longer than the limit of {} bytes": "passa do limite de {0} bytes",
  "{} is longer than {} bytes": "{*0} passa de {1} bytes",
  "must be from {} to {}": "deve ser de {#0} a {#1}",
  "must be a whole number": "deve ser um número inteiro",
  "must be one of {}": "deve ser um destes: {0}",
  "must be a time such as 2026-04-27 12:00, in UTC": "deve ser uma hora UTC, como 2026-04-27 12:00",
  "the comma could mark decimals or thousands: use a point, or leave it out":
    "a vírgula pode marcar decimais ou milhares: use um ponto, ou omita-a",
  "the comma could mark decimals: put a space after it":
    "a vírgula pode marcar decimais: ponha um espaço depois dela",
  '"{}" is not a number': "“{0}” não é um número",
  "'{}' is not {} or {}": "“{0}” não é {1} nem {2}",
  "'{}' is not written like {}": "“{0}” não está escrito como {1}",
  "must be a latitude and a longitude, such as -8.5, -34.25 or 08 30 S 034 15 W":
    "deve ser latitude e longitude, como -8,5; -34,25 ou 08 30 S 034 15 W",
  "give a sign or a letter such as S or W, not both": "use o sinal ou uma letra como S ou W, não os dois",
  "a latitude is within 90 degrees, and a longitude within 180":
    "a latitude vai até 90 graus, e a longitude até 180",
  "must be sent as it was read": "deve ser enviado como foi lido",
  "someone else has changed this meanwhile": "outra pessoa alterou isto nesse meio-tempo",
  // Requests
  "the server did not answer": "o servidor não respondeu",
  "no such page": "esta página não existe",
  "no such route": "esta rota não existe",
  "the path is too long": "o caminho é longo demais",
  "only GET and POST are served": "só GET e POST são atendidos",
  "the request comes from another site": "a requisição vem de outro site",
  "the request needs a Content-Length": "a requisição precisa de Content-Length",
  "this host name is not among the console's `hosts`": "este nome não está entre os `hosts` do console",
  "the body must be application/json, or text/csv for an import, and not compressed":
    "o corpo deve ser application/json, ou text/csv para importar, sem compressão",
  "the body is over the limit of {} KiB": "o corpo passa do limite de {0} KiB",
  "the body is not a JSON object in UTF-8": "o corpo não é um objeto JSON em UTF-8",
  "the JSON is nested too deeply": "o JSON tem níveis demais",
  "database is locked": "o banco de dados está bloqueado",
  "database or disk is full": "o banco de dados ou o disco está cheio",
  // Accounts
  "sign in first": "entre primeiro",
  "wrong name or password": "nome ou senha incorretos",
  "too many attempts: wait a minute": "tentativas demais: aguarde um minuto",
  "your role does not allow this": "seu perfil não permite isto",
  "there must be an administrator": "deve haver um administrador",
  "no such account": "esta conta não existe",
  "that name is taken, by {}": "esse nome já está em uso, por {0}",
  'must be up to 32 letters, digits, dots, dashes or underscores, and not "local"':
    "deve ter até 32 letras, dígitos, pontos, hifens ou sublinhados, e não pode ser “local”",
  "must have a letter or a digit": "deve ter uma letra ou um dígito",
  "must have {} characters or more": "deve ter {0} caracteres ou mais",
  "the two passwords differ": "as duas senhas são diferentes",
  "out of memory for hashing a password": "falta memória para processar a senha",
  // Actions on alerts and messages
  "no such alert": "este alerta não existe",
  "there is no alert {}": "não existe o alerta {0}",
  "there is no alarm {}": "não existe o alarme {0}",
  "there is no test {}": "não existe o teste {0}",
  "give one for each alert, or none": "informe um para cada alerta, ou nenhum",
  "there is news of this alert that was not on the screen; read it first":
    "há novidades deste alerta que não estavam na tela; leia-as primeiro",
  "a closed alert takes no news": "um alerta encerrado não recebe novidades",
  "this console is standing by; send it from the one on duty":
    "este console está em reserva; envie pelo que está em serviço",
  "{} is missing": "falta {*0}",
  "the note": "a anotação",
  "the reason": "o motivo",
  "the purpose": "a finalidade",
  "the description": "a descrição",
  "the place": "o local",
  "the contact": "o contato",
  "the search": "a pesquisa",
  "the case number": "o número do caso",
  "the operator's name": "o nome do operador",
  "a false alert, and no other, has a cause. {}": "só um alerta falso tem causa, e ela é obrigatória. {*0}",
  "{} is one of {}": "{*0} é um destes: {1}",
  "'{}' is none of the destinations: {}": "“{0}” não é nenhum dos destinos: {1}",
  "an operator writes SIT 915 or SIT 605": "um operador redige SIT 915 ou SIT 605",
  "the text must have from 1 to {} bytes": "o texto deve ter de 1 a {0} bytes",
  "give at most {} message numbers, from 1 to 99999, the first one first":
    "informe no máximo {0} números de mensagem, de 1 a 99999, começando pelo primeiro",
  "no message {:05} has gone to {}": "nenhuma mensagem {0} foi enviada a {1}",
  "a test has from 1 to {} beacons": "um teste tem de 1 a {0} balizas",
  "a test must end after it starts, and in the future":
    "um teste deve terminar depois de começar, e no futuro",
  "a test of more than four beacons needs 30 days' notice":
    "um teste de mais de quatro balizas exige 30 dias de antecedência",
  "a test needs 24 hours' notice": "um teste exige 24 horas de antecedência",
  // The registry
  "the owner is missing": "falta o proprietário",
  "there is no phone, work_phone or emergency_contacts to call":
    "não há telefone, telefone comercial nem contatos de emergência para ligar",
  "{} is registered already": "{0} já está cadastrada",
  "{} is not registered": "{0} não está cadastrada",
  "a cancellation needs a reason": "um cancelamento precisa de motivo",
  "{} was cancelled ({}); to register it again, give the action new":
    "{0} foi cancelada ({1}); para cadastrá-la de novo, use a ação “new”",
  "{}: a spreadsheet has turned it into the number {}; format the column as text and type it again":
    "{*0}: a planilha o transformou no número {1}; formate a coluna como texto e digite-o de novo",
  "{}: '{}' is not a whole number": "{*0}: “{1}” não é um número inteiro",
  "{}: '{}' is not a telephone number": "{*0}: “{1}” não é um número de telefone",
  "{}: '{}' is not an e-mail address": "{*0}: “{1}” não é um endereço de e-mail",
  "{}: '{}' is none of {}": "{*0}: “{1}” não é nenhum destes: {2}",
  "home_centre: it must be a rescue centre, not an MCC":
    "Centro responsável: deve ser um centro de salvamento, não um MCC",
  "{} is '{}', but the hex ID says {}": "{*0} é “{1}”, mas o hex ID diz {2}",
  "the hex ID is coded for country {} ({}); if that is right, give it as country_code":
    "o hex ID está codificado para o país {0} ({*1}); se estiver certo, informe-o em Código do país",
  "not allocated": "não atribuído",
  "the hex ID '{}' has {} digits, not 15 or 23": "o hex ID “{0}” tem {1} dígitos, e não 15 ou 23",
  "the hex ID {} holds a position; with its default it is {}":
    "o hex ID {0} contém uma posição; com o valor padrão ele é {1}",
  "elt_kind is missing, and the national coding rules depend on it":
    "falta o tipo de ELT, do qual dependem as regras nacionais de codificação",
  "the national rules want this {} coded by {}; to register it as it is, say why in coding_waiver":
    "as regras nacionais exigem este {0} codificado por: {*1}; para cadastrá-lo como está, preencha Motivo de outra codificação",
  "the registry has changed since the preview; choose the file again":
    "o cadastro mudou desde a prévia; escolha o arquivo de novo",
  "the file is larger than {} MiB": "o arquivo passa de {0} MiB",
  "this is a workbook; save it as CSV": "isto é uma pasta de trabalho; salve-a como CSV",
  "no row names the columns; it needs at least hex_id, owner and phone":
    "nenhuma linha dá nome às colunas; são necessárias ao menos Hex ID, Proprietário e Telefone",
  "two columns hold {}": "duas colunas contêm {*0}",
  "{} is also in row {}": "{0} também está na linha {1}",
  "it has {} cells, and the header {}; a cell that holds the separator needs quotation marks":
    "tem {0} células, e o cabeçalho {1}; uma célula que contém o separador precisa de aspas",
  "a quotation mark is never closed": "há aspas que não são fechadas",
  "it is longer than the limit of {} KiB": "passa do limite de {0} KiB",
  "too many rows are wrong, so the rest was not checked":
    "há linhas erradas demais, e o restante não foi verificado",
  "too many rows are wrong, so the rest was not read": "há linhas erradas demais, e o restante não foi lido",
};
